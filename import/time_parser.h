// From the text of a cell to an instant.

#ifndef FABTRACK_IMPORT_TIME_PARSER_H_
#define FABTRACK_IMPORT_TIME_PARSER_H_

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "import/table/cell_format.h"
#include "import/time_spelling.h"

namespace fabtrack::importing {

// How to read a date such as 01/02/03.
enum class DateOrder { kDayFirst, kMonthFirst, kYearFirst };

// The instants, in microseconds since 1970, that a time can mean. They differ only for a local time
// in the hour that is repeated when clocks go back.
struct Instant {
  bool ambiguous() const { return earlier != later; }

  int64_t earlier = 0;
  int64_t later = 0;
};

struct TimeOptions {
  // As ImportMap.time_format; it must have passed CheckTimeFormat.
  std::string format;
  // Of the times that name none.
  std::optional<absl::TimeZone> zone;
  // As the user gave it.
  std::optional<DateOrder> date_order;
  // As the file's own dates prove it. That does not tell where a two-digit year stands.
  std::optional<DateOrder> proven_date_order;
  DateSystem date_system = DateSystem::k1900;
};

// Refuses a strptime format that would leave part of a time to chance.
absl::Status CheckTimeFormat(const std::string& format);

// Whether a date's day and month both come before a four-digit year, as numbers.
bool HasUnclearOrder(const TimeSpelling& time);

// Reads the times of one file.
class TimeParser {
 public:
  explicit TimeParser(TimeOptions options);

  // FAILED_PRECONDITION means that the fault is in the options rather than in this one time.
  absl::StatusOr<Instant> Parse(std::string_view text);

  bool has_used_zone() const { return has_used_zone_; }
  bool has_seen_only_dates() const { return has_seen_bare_date_ && !has_seen_clock_; }

 private:
  // What a clock showed, in microseconds since it showed 1970.
  struct Reading {
    int64_t micros = 0;
    bool is_utc = false;
    bool has_clock = true;
  };

  absl::StatusOr<Reading> Read(std::string_view text) const;
  absl::StatusOr<Reading> ReadWithStrptime(std::string_view text) const;
  absl::StatusOr<Reading> ReadCommonSpelling(std::string_view text) const;
  absl::StatusOr<Reading> Assemble(const TimeSpelling& time) const;
  absl::StatusOr<DateOrder> OrderOf(const TimeSpelling& time) const;
  absl::StatusOr<Instant> Locate(const Reading& reading);

  TimeOptions options_;
  std::string absl_format_;
  bool format_has_offset_ = false;
  bool has_used_zone_ = false;
  bool has_seen_clock_ = false;
  bool has_seen_bare_date_ = false;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_TIME_PARSER_H_
