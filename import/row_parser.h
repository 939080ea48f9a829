// What one row says.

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
  // If set, the map says to leave the row out, and the rest means nothing.
  bool skip = false;
  std::string entity;
  Instant start;
  // Absent for a transition, and for an interval that is still open.
  std::optional<Instant> end;
  // With no entity and no time.
  v1::Event event;
};

// The text of a time that has one column, or one for the date and one for the time of day. It may
// point into `buffer`.
std::string_view TimeText(const Row& row, const ColumnList& columns, std::string& buffer);

class RowParser {
 public:
  RowParser(const v1::ImportMap& map, Columns columns, TimeOptions time_options);

  // Overwrites `parsed`, reusing its memory. FAILED_PRECONDITION means that other rows will fare no
  // better.
  absl::Status Parse(const Row& row, ParsedRow& parsed);

  const TimeParser& times() const { return times_; }

 private:
  absl::Status ParseEntity(const Row& row, std::string& entity) const;
  absl::Status ParseTimes(const Row& row, ParsedRow& parsed);
  absl::StatusOr<Instant> ParseTime(const Row& row, const ColumnList& columns, const char* what);
  void ParseDetails(const Row& row, v1::Event& event) const;

  Columns columns_;
  StateParser states_;
  TimeParser times_;
  size_t least_cells_ = 0;
  std::string joined_;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_ROW_PARSER_H_
