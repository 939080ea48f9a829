// A sparse matrix that is built and read row by row. It holds the rates, or the chances, of the
// moves in a Markov chain: the entry in row i and column j is the move from state i to state j.

#ifndef FABTRACK_CORE_PETRI_RATES_H_
#define FABTRACK_CORE_PETRI_RATES_H_

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/petri/marking_store.h"

namespace fabtrack::petri {

// A net usually has few distinct rates, so each entry holds a 2-byte code for its value beside its
// 4-byte column. Past 65,536 distinct values, the matrix changes to a double for each entry.
class Rates {
 public:
  using Entry = std::pair<State, double>;  // A column and its value.

  // Appends the next row. Entries with the same column are added up. `entries` is reordered.
  void AddRow(std::vector<Entry>& entries);

  size_t rows() const { return starts_.size() - 1; }
  size_t entries() const { return columns_.size(); }
  // An estimate of the memory in use.
  size_t bytes() const {
    return (4 * starts_.size()) + (6 * columns_.size()) + (8 * values_.size());
  }

  // Entries are numbered through the whole matrix. A row has those from begin up to, but not
  // including, end, in rising order of column.
  uint32_t begin(State row) const { return starts_[row]; }
  uint32_t end(State row) const { return starts_[row + 1]; }
  State column(uint32_t entry) const { return columns_[entry]; }

  // Calls `visit(column, value)` for each entry of the row.
  template <class Visitor>
  void ForEach(State row, const Visitor& visit) const {
    const uint32_t last = end(row);
    if (is_coded_) {
      for (uint32_t i = begin(row); i < last; ++i) visit(columns_[i], values_[codes_[i]]);
    } else {
      for (uint32_t i = begin(row); i < last; ++i) visit(columns_[i], values_[i]);
    }
  }

 private:
  void Append(double value);

  std::vector<uint32_t> starts_ = {0};
  std::vector<State> columns_;
  bool is_coded_ = true;
  std::vector<uint16_t> codes_;
  std::vector<double> values_;  // Indexed by code while `is_coded_`, and then by entry.
  absl::flat_hash_map<uint64_t, uint16_t> code_of_;
};

}  // namespace fabtrack::petri

#endif  // FABTRACK_CORE_PETRI_RATES_H_
