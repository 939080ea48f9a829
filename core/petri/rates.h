// A sparse matrix by rows, such as the rates between the states of a Markov chain.

#ifndef FABTRACK_CORE_PETRI_RATES_H_
#define FABTRACK_CORE_PETRI_RATES_H_

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/petri/marking_store.h"

namespace fabtrack::petri {

// A net has few distinct rates, so an entry takes six bytes for as long as that holds.
class Rates {
 public:
  using Entry = std::pair<State, double>;

  // Entries with one column are added up. It leaves `entries` in any order.
  void AddRow(std::vector<Entry>& entries);

  size_t rows() const { return starts_.size() - 1; }
  size_t entries() const { return columns_.size(); }
  size_t bytes() const {
    return (4 * starts_.size()) + (6 * columns_.size()) + (8 * values_.size());
  }

  uint32_t begin(State row) const { return starts_[row]; }
  uint32_t end(State row) const { return starts_[row + 1]; }
  State column(uint32_t entry) const { return columns_[entry]; }

  // Calls `visit` with the column and value of each entry.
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
  std::vector<double> values_;  // By code, or else by entry.
  absl::flat_hash_map<uint64_t, uint16_t> code_of_;
};

}  // namespace fabtrack::petri

#endif  // FABTRACK_CORE_PETRI_RATES_H_
