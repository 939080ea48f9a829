// Parses one row of a table of events into its entity, its times and its event. Whatever depends on
// other rows, such as their order and overlaps, is left to the caller.

#ifndef FABTRACK_IMPORT_ROW_PARSER_H_
#define FABTRACK_IMPORT_ROW_PARSER_H_

#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "fabtrack/v1/event.pb.h"
#include "fabtrack/v1/import_map.pb.h"
#include "import/columns.h"
#include "import/state_parser.h"
#include "import/table/row_reader.h"
#include "import/time_parser.h"

namespace fabtrack::importing {

struct ParsedRow {
  // If set, the map file says to leave the row out, and the other fields mean nothing.
  bool skip = false;
  std::string entity;
  Instant start;
  // Absent for a transition, and for an interval that is still open.
  std::optional<Instant> end;
  // The state, cycles, reason and other details. Its own entity and time are not set.
  v1::Event event;
};

// Returns the text of a time that has one column, or one for the date and one for the time of day:
// "2024-03-04" and "13:30" give "2024-03-04 13:30". The result points into the row or `buffer`.
std::string_view TimeText(const Row& row, const ColumnList& columns, std::string& buffer);

class RowParser {
 public:
  RowParser(const v1::ImportMap& map, Columns columns, TimeOptions time_options);

  // Overwrites `parsed`, reusing its memory. INVALID_ARGUMENT means that this row is bad.
  // FAILED_PRECONDITION means that an option is missing, such as the time zone, so that the caller
  // should give up on the file. Messages do not name the file or the line.
  absl::Status Parse(const Row& row, ParsedRow& parsed);

  // The parser of the times, which knows what kinds of time the rows so far have had.
  const TimeParser& times() const { return times_; }

 private:
  absl::Status ParseEntity(const Row& row, std::string& entity) const;
  absl::Status ParseTimes(const Row& row, ParsedRow& parsed);
  absl::StatusOr<Instant> ParseTime(const Row& row, const ColumnList& columns, const char* what);
  void ParseDetails(const Row& row, v1::Event& event) const;

  Columns columns_;
  StateParser states_;
  TimeParser times_;
  // How many cells a row needs in order to reach its times, entity and state.
  size_t least_cells_ = 0;
  std::string joined_;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_ROW_PARSER_H_
