// Which column of a table holds which part of an event.

#ifndef FABTRACK_IMPORT_COLUMNS_H_
#define FABTRACK_IMPORT_COLUMNS_H_

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "fabtrack/v1/import_map.pb.h"
#include "import/table/row_reader.h"

namespace fabtrack::importing {

// Column numbers from 0; empty where the table has no such column.
using ColumnList = std::vector<size_t>;

// The first cell of `columns` that is not empty; empty if there is none.
inline std::string_view FirstFilled(const Row& row, const ColumnList& columns) {
  for (const size_t column : columns) {
    if (!row.cell(column).empty()) return row.cell(column);
  }
  return {};
}

// See v1::ColumnMap for what each holds.
struct Columns {
  bool has_intervals() const { return !end.empty(); }

  // A transition's time or an interval's start.
  ColumnList start;
  ColumnList end;
  // The whole name if `module` is empty, else the tool's.
  ColumnList entity;
  ColumnList module;
  ColumnList state;
  ColumnList substate;
  ColumnList cycles;
  ColumnList unit;
  ColumnList reason;
  ColumnList attempted;
  ColumnList pm_class;
  ColumnList e116_state;
  ColumnList task_type;
  ColumnList gem_state;
  std::vector<std::pair<std::string, size_t>> labels;
  // Those that nothing reads, and that the map does not say to ignore.
  ColumnList unread;
};

// Takes the columns that the map names, and recognises the others by their headers. It is an error
// if two headers suggest the same thing, or if the columns do not add up to events.
absl::StatusOr<Columns> FindColumns(const std::vector<std::string>& header,
                                    const v1::ImportMap& map);

// The headers of `columns`, for a message.
std::string QuoteHeaders(const std::vector<std::string>& header, const ColumnList& columns);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_COLUMNS_H_
