// Turns the text of a cell into an instant. It applies what the text itself may leave open, the
// order of day and month and the time zone, and gives an error where that would take a guess.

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
#include "import/time_cells.h"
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

// Where times come from, and so which settings a message may advise.
enum class TimeSource {
  kFileWithMap,     // A map file can give the format, the zone and the columns.
  kFileWithoutMap,  // There are only flags, --time-format among them.
  kValueInMap,      // It is written in the map file itself, and no format applies to it.
};

struct TimeOptions {
  // A strptime format, "gem", "epoch_s" or "epoch_ms"; empty to recognise the common spellings. It
  // must have passed CheckTimeFormat.
  std::string format;
  // The zone of times that name none. If absent, such times are errors.
  std::optional<absl::TimeZone> zone;
  // The order that the user gave with --date-order. It outranks `proven_date_order`.
  std::optional<DateOrder> date_order;
  // The order that the file's own dates show, as 25/04/2024 does. It is used only for dates with a
  // four-digit year, since it does not tell where a two-digit year stands.
  std::optional<DateOrder> proven_date_order;
  // How to read a spreadsheet's date number, such as 45355.5625.
  DateSystem date_system = DateSystem::k1900;
  TimeSource source = TimeSource::kFileWithMap;
};

// Checks a value for TimeOptions::format. It refuses a strptime format that would leave part of a
// time to chance: one with no full date, with only one of %I and %p, or with a zone's name (%Z).
absl::Status CheckTimeFormat(const std::string& format);

// Whether a date is two numbers and then a four-digit year, as in 03/04/2024, so that its spelling
// does not say which number is the day.
bool HasUnclearOrder(const TimeSpelling& time);

// Reads the times of one file.
class TimeParser {
 public:
  // A time before its zone is applied.
  struct Reading {
    // Counts from 1970-01-01 00:00 in UTC if `is_utc`, and otherwise on the local wall clock.
    int64_t micros = 0;
    bool is_utc = false;
    // It is false for a date with no time of day.
    bool has_clock = true;
    // Whether the date came from one cell and the time of day from another.
    bool is_joined = false;
  };

  explicit TimeParser(TimeOptions options);

  // Returns INVALID_ARGUMENT if this one time is bad, and FAILED_PRECONDITION if the options lack a
  // zone or a date order that it needs. A message has no subject, as in "is not a date and time",
  // so that the caller can put the cell's text before it.
  absl::StatusOr<Instant> Parse(std::string_view text);

  // As Parse, for cells that are not both empty. A message starts with the text of the cell at
  // fault, in quotes.
  absl::StatusOr<Instant> ParseCells(const TimeCells& cells);

  // The two steps of ParseCells, for a caller that moves the time to another day between them.
  absl::StatusOr<Reading> ReadCells(const TimeCells& cells);
  absl::StatusOr<Instant> LocateCells(const Reading& reading, const TimeCells& cells);

  // The zone of the options, if any time so far named no zone and was read in it.
  std::optional<absl::TimeZone> used_zone() const {
    return has_used_zone_ ? options_.zone : std::nullopt;
  }

  // Whether there have been dates and none had a time of day, which suggests a missed column.
  bool has_seen_only_dates() const { return has_seen_bare_date_ && !has_seen_clock_; }

  // The strptime format of a date with no time of day, such as "%d-%m-%Y" for "31-12-2024". It is
  // empty if the order of day and month is not known.
  std::string FormatOfDate(std::string_view text) const;

  // That of the first date that had no time of day.
  std::string FormatOfBareDates() const { return FormatOfDate(first_bare_date_); }

  // Refuses a file whose times of day were probably misread. That is so if each was past 24:00,
  // since some programs write them all with the date 1900-01-01, by which a spreadsheet means the
  // next day. It is also so if numbers such as 0.30 were taken for fractions of a day, and none was
  // plainly one.
  absl::Status CheckTimesOfDay() const;

 private:
  absl::StatusOr<Reading> Read(std::string_view text) const;
  absl::StatusOr<Reading> ReadWhole(std::string_view text);
  absl::StatusOr<Reading> ReadJoined(const TimeCells& cells);
  absl::StatusOr<Reading> ReadDate(std::string_view text) const;
  void NoteTimeOfDay(std::string_view text, int64_t micros);
  absl::Status NotATimeOfDay(const TimeCells& cells);
  absl::StatusOr<Reading> ReadWithStrptime(std::string_view text) const;
  absl::StatusOr<Reading> ReadCommonSpelling(std::string_view text) const;
  absl::StatusOr<Reading> Assemble(const TimeSpelling& time) const;
  absl::StatusOr<DateOrder> OrderOf(const TimeSpelling& time) const;
  absl::StatusOr<Instant> Locate(const Reading& reading);
  bool has_map() const { return options_.source != TimeSource::kFileWithoutMap; }

  TimeOptions options_;
  std::string absl_format_;
  // The part of `absl_format_` before the time of day.
  std::string absl_date_format_;
  bool format_has_offset_ = false;
  bool has_used_zone_ = false;
  bool has_seen_clock_ = false;
  bool has_seen_bare_date_ = false;
  bool has_seen_clock_within_day_ = false;
  // Whether some fraction of a day had three decimals or more, which no clock has.
  bool has_seen_long_fraction_ = false;
  // Whether some number was no fraction of a day, or was a strange one, such as 0.3 for 07:12.
  bool has_seen_clock_with_point_ = false;
  // The first cell of each kind, or empty if there has been none.
  std::string first_bare_date_;
  std::string first_clock_past_day_;
  std::string first_short_fraction_;
  std::string joined_;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_TIME_PARSER_H_
