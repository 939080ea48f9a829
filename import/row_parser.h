// Parses one row of a table of events into its entity, its times and its event. Whatever depends on
// other rows, such as their order and overlaps, is left to the caller.

#ifndef FABTRACK_IMPORT_ROW_PARSER_H_
#define FABTRACK_IMPORT_ROW_PARSER_H_

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "fabtrack/v1/event.pb.h"
#include "fabtrack/v1/import_map.pb.h"
#include "import/alarm_words.h"
#include "import/columns.h"
#include "import/length_parser.h"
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
  // The microseconds from the start to the end, if the row gives those in place of an end.
  std::optional<int64_t> length;
  // Whether the end is a time of day before that of the start, and so was put on the next day.
  bool ends_next_day = false;
  // In an alarm log, whether the row sets its alarm or clears it, and which alarm that is.
  bool sets_alarm = false;
  std::string alarm_key;
  // The state, cycles, reason and other details. Its own entity and time are not set.
  v1::Event event;
};

class RowParser {
 public:
  RowParser(const v1::ImportMap& map, Columns columns, TimeOptions time_options,
            LengthParser lengths);

  // Overwrites `parsed`, reusing its memory. INVALID_ARGUMENT means that this row is bad.
  // FAILED_PRECONDITION means that an option is missing, such as the time zone, so that the caller
  // should give up on the file. Messages do not name the file or the line.
  absl::Status Parse(const Row& row, ParsedRow& parsed);

  // The parsers of the times, states and lengths, which know what the rows so far have needed.
  const TimeParser& times() const { return times_; }
  const StateParser& states() const { return states_; }
  const LengthParser& lengths() const { return lengths_; }

 private:
  absl::Status ParseEntity(const Row& row, std::string& entity) const;
  absl::Status ParseTimes(const Row& row, ParsedRow& parsed);
  absl::Status ParseEnd(const Row& row, const TimeParser::Reading& start, ParsedRow& parsed);
  absl::Status ParseLength(const Row& row, ParsedRow& parsed);
  absl::Status ParseAlarm(const Row& row, ParsedRow& parsed);
  void ParseDetails(const Row& row, v1::Event& event) const;

  Columns columns_;
  StateParser states_;
  AlarmWords alarm_words_;
  TimeParser times_;
  LengthParser lengths_;
  // How many cells a row needs in order to reach its times, entity and state.
  size_t least_cells_ = 0;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_ROW_PARSER_H_
