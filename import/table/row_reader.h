// What the readers of all file formats have in common.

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
  // The cell in `column`, from 0; empty if the row is shorter.
  std::string_view cell(size_t column) const {
    return column < cells.size() ? cells[column] : std::string_view();
  }

  // The line on which the row starts, or its number in a sheet, from 1.
  int64_t line = 0;
  // Trimmed UTF-8, valid until the next row is read.
  std::vector<std::string_view> cells;
  // Why this row cannot be read, and the remedy; empty if it can. Later rows are not affected.
  std::string fault;
};

// Gives the rows of a file as they stand, titles and empty ones included.
class RowReader {
 public:
  RowReader() = default;
  RowReader(const RowReader&) = delete;
  RowReader& operator=(const RowReader&) = delete;
  virtual ~RowReader() = default;

  // Overwrites `row`; false after the last. An error means that the rest cannot be trusted.
  virtual absl::StatusOr<bool> Next(Row& row) = 0;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_TABLE_ROW_READER_H_
