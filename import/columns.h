// Works out which column of a table holds which part of an event, from the table's header and the
// user's map file (v1::ImportMap).
//
// A table has one of three shapes. A row of transitions says when a state began. A row of intervals
// has a start, and an end or a length. A row of an alarm log sets or clears an alarm.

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

// The positions of the columns that hold one thing, counted from 0. It is empty if the table has no
// such column, and has several where, say, the date and the time of day are apart.
using ColumnList = std::vector<size_t>;

// The first cell of `columns` that is not empty; empty if there is none.
inline std::string_view FirstFilled(const Row& row, const ColumnList& columns) {
  for (const size_t column : columns) {
    if (!row.cell(column).empty()) return row.cell(column);
  }
  return {};
}

// The columns of each part of an event. Each member holds what the field of the same name in
// v1::ColumnMap describes, unless it says otherwise.
struct Columns {
  bool has_intervals() const { return !end.empty() || !duration.empty(); }
  bool has_alarms() const { return !alarm_key.empty(); }
  // Whether the end is a time of day that goes with the date of the start.
  bool end_shares_date() const {
    return start.size() == 2 && end.size() == 2 && start[0] == end[0];
  }
  bool is_history() const { return !history_code.empty(); }

  // A transition's time or an interval's start.
  ColumnList start;
  ColumnList end;
  // At most one of `end` and `duration` has columns.
  ColumnList duration;
  // Whether only the header of `duration` says that the rows are intervals. They have a time and a
  // state, so they could be read as transitions too.
  bool may_be_transitions = false;
  // The columns of the map's alarms.key.
  ColumnList alarm_key;
  // What stands for the cell of `entity` in a file that has no such column; otherwise empty.
  std::string fixed_entity;
  // The entity's whole name if `module` is empty, or else the tool's name, the part before the "/".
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
  // Only in the CSV of `fabtrack history`: the code that gives the state's substate.
  ColumnList history_code;
  // The name and the column of each label.
  std::vector<std::pair<std::string, size_t>> labels;
  // The columns that have a header, that nothing reads, and that the map does not say to ignore.
  // The user is warned of them.
  ColumnList unread;
};

// Takes the columns that the map names, and recognises the others by their headers. Returns
// INVALID_ARGUMENT if the map names a column that is not there, if two headers suggest the same
// thing, or if nothing gives an event its time, its entity, or its state or cycles. `entity`
// is the value of --entity, or empty.
absl::StatusOr<Columns> FindColumns(const std::vector<std::string>& header,
                                    const v1::ImportMap& map, const std::string& entity = "");

// Lists the headers of `columns` for a message, as in `"Crew", "Shift"`. It shows at most 30.
std::string QuoteHeaders(const std::vector<std::string>& header, const ColumnList& columns);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_COLUMNS_H_
