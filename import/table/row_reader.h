// The interface that the readers of CSV, JSON Lines and xlsx sheets share: each gives a file as a
// series of rows of text cells. Most code should use InputTable, which chooses the reader.

#ifndef FABTRACK_IMPORT_TABLE_ROW_READER_H_
#define FABTRACK_IMPORT_TABLE_ROW_READER_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"

namespace fabtrack::importing {

inline constexpr size_t kMaxColumns = 4096;

struct Row {
  // Returns the cell in `column`, counted from 0, or an empty view if the row is shorter.
  std::string_view cell(size_t column) const {
    return column < cells.size() ? cells[column] : std::string_view();
  }

  // The line on which the row starts, or its row number in a sheet. The first is 1.
  int64_t line = 0;
  // The cells in UTF-8, without padding. They point into the reader, and are valid only until it
  // reads the next row.
  std::vector<std::string_view> cells;
  // Why this row cannot be read, and the remedy; empty if it can. Later rows are not affected.
  std::string fault;
};

// Gives the rows of a file as they stand, including empty ones and any above the header.
class RowReader {
 public:
  RowReader() = default;
  RowReader(const RowReader&) = delete;
  RowReader& operator=(const RowReader&) = delete;
  virtual ~RowReader() = default;

  // Overwrites `row` with the next row, or returns false after the last. A problem in one row only
  // sets its `fault`. An error means that the rest of the file cannot be trusted.
  virtual absl::StatusOr<bool> Next(Row& row) = 0;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_TABLE_ROW_READER_H_
