// The rows that cannot be stored, and what to tell the user about them.

#ifndef FABTRACK_IMPORT_BAD_ROWS_H_
#define FABTRACK_IMPORT_BAD_ROWS_H_

#include <cstdint>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "import/record.h"

namespace fabtrack::importing {

// A bit for each row.
class RowSet {
 public:
  // False if the row was in the set already.
  bool Insert(Origin row);
  bool Contains(Origin row) const;
  int64_t size() const { return size_; }

 private:
  // By file, then by line.
  std::vector<std::vector<bool>> lines_;
  int64_t size_ = 0;
};

// It remembers every bad row, but the causes only of the first few. A row keeps its first cause.
class BadRows {
 public:
  explicit BadRows(std::vector<std::string> file_names)
      : file_names_(std::move(file_names)), counts_(file_names_.size()) {}

  void Add(Origin row, std::string cause);
  void AddUnknownState(Origin row, const std::string& word);

  bool Contains(Origin row) const { return rows_.Contains(row); }
  int64_t size() const { return rows_.size(); }
  int64_t CountIn(size_t file) const { return counts_[file]; }

  // "FILE:LINE".
  std::string Place(Origin row) const;
  // A line for each cause, and for unknown states a block to paste into a map file.
  std::vector<std::string> Describe() const;

 private:
  struct Uses {
    Origin first;
    int64_t rows = 0;
  };

  bool Insert(Origin row);

  std::vector<std::string> file_names_;
  RowSet rows_;
  std::vector<int64_t> counts_;
  std::map<Origin, std::string> causes_;
  std::map<std::string, Uses> unknown_states_;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_BAD_ROWS_H_
