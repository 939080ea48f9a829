// Keeps track of the rows of an import that cannot be stored, and words what to tell the user about
// them. A row is identified by its Origin, which is its file and line.

#ifndef FABTRACK_IMPORT_BAD_ROWS_H_
#define FABTRACK_IMPORT_BAD_ROWS_H_

#include <cstdint>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "import/record.h"

namespace fabtrack::importing {

// A set of rows. It takes a few bits a line, so it can hold every row of a large import.
class RowSet {
 public:
  // Adds `row`. Returns false if it was in the set already.
  bool Insert(Origin row);
  bool Contains(Origin row) const;
  int64_t size() const { return size_; }

 private:
  // By file, then by line.
  std::vector<std::vector<bool>> lines_;
  int64_t size_ = 0;
};

// Remembers every bad row, but keeps the causes only of the 20 that come first in the files. A row
// that is added twice keeps its first cause.
class BadRows {
 public:
  // `file_names` is indexed by Origin::file, and must cover every row that is added.
  explicit BadRows(std::vector<std::string> file_names)
      : file_names_(std::move(file_names)), counts_(file_names_.size()) {}

  void Add(Origin row, std::string cause);

  // Adds a row whose state, `word`, is not known. Such rows are reported by word, not one by one.
  void AddUnknownState(Origin row, const std::string& word);

  bool Contains(Origin row) const { return rows_.Contains(row); }
  int64_t size() const { return rows_.size(); }
  int64_t CountIn(size_t file) const { return counts_[file]; }

  // Returns where `row` is, for a message, as in "events.csv:3".
  std::string Place(Origin row) const;

  // Returns the lines to show the user: one for each cause that was kept, a count of the other
  // rows, and for unknown states a block to paste into a map file. Empty if no row is bad.
  std::vector<std::string> Describe() const;

 private:
  // The first row that has one unknown state word, and how many rows have it.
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
