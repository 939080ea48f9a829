#include "import/time_parser.h"

#include <algorithm>
#include <charconv>
#include <chrono>
#include <cstddef>
#include <initializer_list>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "core/base/status_macros.h"
#include "import/table/text.h"

namespace fabtrack::importing {
namespace {

constexpr int64_t kStartOfYear1971 = 365 * kMicrosPerDay;
constexpr int64_t kStartOfYear10000 = 253'402'300'800 * kMicrosPerSecond;

bool HasAny(const std::string& format, std::initializer_list<absl::string_view> parts) {
  return std::ranges::any_of(parts, [&](auto part) { return absl::StrContains(format, part); });
}

// Digits, then perhaps a decimal point or comma and more digits.
struct Decimal {
  static std::optional<Decimal> Parse(std::string_view text) {
    const size_t mark = std::min(text.find_first_of(".,"), text.size());
    Decimal number = {.whole_digits = mark,
                      .fraction = text.substr(std::min(mark + 1, text.size()))};
    if (!IsDigits(text.substr(0, mark)) || mark > 18) return std::nullopt;
    if (mark < text.size() && !IsDigits(number.fraction)) return std::nullopt;
    std::from_chars(text.data(), text.data() + mark, number.whole);
    return number;
  }

  int64_t whole = 0;
  size_t whole_digits = 0;
  std::string_view fraction;
};

// Tells the user how to set `format`, or a format of their choice if it is empty.
std::string AdviceToSetFormat(TimeSource source, const std::string& format) {
  const bool needs_quotes = absl::StrContains(format, '%');
  if (source == TimeSource::kFileWithoutMap) {
    if (format.empty()) return "pass --time-format";
    return "pass --time-format " + (needs_quotes ? "'" + format + "'" : format);
  }
  if (format.empty()) return "set time_format in a map file";
  return "put `time_format: " + (needs_quotes ? '"' + format + '"' : format) + "` in a map file";
}

std::optional<int64_t> FromEpoch(std::string_view text, int64_t micros_per_unit) {
  const std::optional<Decimal> number = Decimal::Parse(text);
  // A count in the wrong unit lands in 1970 or after 9999.
  if (!number || number->whole >= kStartOfYear10000 / micros_per_unit ||
      number->whole < kStartOfYear1971 / micros_per_unit) {
    return std::nullopt;
  }
  return number->whole * micros_per_unit +
         Millionths(number->fraction) * micros_per_unit / kMicrosPerSecond;
}

int64_t FromDateNumberText(const Decimal& number, DateSystem system) {
  const std::string text = absl::StrCat(number.whole, ".", std::string(number.fraction), "0");
  double days = 0;
  std::from_chars(text.data(), text.data() + text.size(), days);
  const int64_t micros = absl::ToUnixMicros(FromDateNumber(days, system).value_or(absl::Time()));
  // So few decimals cannot hold milliseconds: what looks like them is the export's rounding.
  if (number.fraction.size() > 8) return micros;
  return (micros + kMicrosPerSecond / 2) / kMicrosPerSecond * kMicrosPerSecond;
}

bool IsDateNumber(std::string_view text) {
  return Decimal::Parse(text).value_or(Decimal()).whole_digits == 5 && text.front() != '0';
}

std::string DatePartOf(std::string format) {
  for (const char* clock : {"%H", "%I", "%l", "%T", "%R"}) {
    format.resize(std::min(format.size(), format.find(clock)));
  }
  format.resize(format.find_last_not_of(" T_,-") + 1);
  return format;
}

absl::Status Blame(std::string_view cell, const absl::Status& fault) {
  return {fault.code(), absl::StrCat(Quote(cell), " ", fault.message())};
}

absl::Status Blame(std::string_view cell, const char* fault) {
  return Blame(cell, absl::InvalidArgumentError(fault));
}

}  // namespace

absl::Status CheckTimeFormat(const std::string& format) {
  if (format.empty() || format == "gem" || format == "epoch_s" || format == "epoch_ms") {
    return absl::OkStatus();
  }
  const bool has_date = HasAny(format, {"%F", "%D", "%s"}) ||
                        (HasAny(format, {"%Y", "%y"}) && HasAny(format, {"%m", "%b", "%B"}) &&
                         HasAny(format, {"%d", "%e"}));
  if (!has_date) {
    return absl::InvalidArgumentError(
        "write gem, epoch_s, epoch_ms, or a strptime format with a year, a month and a day, such "
        "as \"%d/%m/%Y %H:%M\"");
  }
  if (HasAny(format, {"%I", "%l"}) != HasAny(format, {"%p"})) {
    return absl::InvalidArgumentError("write %I with %p for a 12-hour clock, or else %H alone");
  }
  if (HasAny(format, {"%Z"})) {
    return absl::InvalidArgumentError(
        "%Z cannot be read, as zones share abbreviations; write its letters and set timezone");
  }
  return absl::OkStatus();
}

bool HasUnclearOrder(const TimeSpelling& time) {
  const auto& [first, second, third] = time.date;
  return first.digits < 4 && !first.is_month_name() && !second.is_month_name() && third.digits == 4;
}

TimeParser::TimeParser(TimeOptions options)
    : options_(std::move(options)),
      // Abseil has its own spelling of Python's %f, and its %Y would take all of "20240304".
      absl_format_(absl::StrReplaceAll(options_.format,
                                       {{"%S.%f", "%E*S"}, {"%f", "%E*f"}, {"%Y", "%E4Y"}})),
      absl_date_format_(DatePartOf(absl_format_)),
      format_has_offset_(HasAny(options_.format, {"%z", "%Ez", "%s", "Z", "UTC"})) {}

absl::StatusOr<Instant> TimeParser::Parse(std::string_view text) {
  ASSIGN_OR_RETURN(const Reading reading, Read(text));
  return Locate(reading);
}

absl::StatusOr<Instant> TimeParser::ParseCells(const TimeCells& cells) {
  ASSIGN_OR_RETURN(const Reading reading, ReadCells(cells));
  return LocateCells(reading, cells);
}

absl::StatusOr<Instant> TimeParser::LocateCells(const Reading& reading, const TimeCells& cells) {
  absl::StatusOr<Instant> instant = Locate(reading);
  if (!instant.ok()) return Blame(cells.Text(), instant.status());
  return instant;
}

absl::StatusOr<TimeParser::Reading> TimeParser::ReadCells(const TimeCells& cells) {
  if (cells.date.empty()) {
    absl::StatusOr<Reading> whole = ReadWhole(cells.time);
    if (whole.ok() || cells.time.find(':') == std::string_view::npos ||
        !ParseTimeOfDay(cells.time)) {
      return whole;
    }
    if (cells.has_date_column) return Blame(cells.time, "has no date beside it; fill that in");
    std::string fault = "is a time of day with no date; head the date's column Date";
    if (has_map()) fault += ", or give both columns in a map file, as in `start: [Day, From]`";
    return Blame(cells.time, absl::InvalidArgumentError(fault));
  }
  if (cells.time.empty()) {
    if (std::ranges::none_of(cells.date, IsDigit)) {
      return Blame(cells.date, "is not a date; correct it, or delete the row if it is no event");
    }
    return Blame(cells.date, "has no time of day beside it; fill that in");
  }
  if (!options_.format.empty()) {
    if (absl::StatusOr<Reading> joined = ReadJoined(cells); joined.ok()) return joined;
  }
  if (const std::optional<int64_t> clock = ParseTimeOfDay(cells.time)) {
    ASSIGN_OR_RETURN(const Reading day, ReadDate(cells.date));
    NoteTimeOfDay(cells.time, *clock);
    return Reading{.micros = day.micros + *clock, .is_joined = true};
  }
  if (SplitClock(cells.date) && SplitTime(cells.time)) {
    return absl::FailedPreconditionError(
        absl::StrCat(Quote(cells.date), " is a time of day and not a date; ",
                     has_map() ? "in the map, give the date's column first"
                               : "swap the headers of the two columns"));
  }
  // A whole number here is more likely a clock that lost its colons than a spreadsheet's date.
  absl::StatusOr<Reading> whole = ReadWhole(cells.time);
  if (SplitTime(cells.time) || (whole.ok() && whole->has_clock)) return whole;
  // What is left to try is a time of day with an offset.
  if (absl::StatusOr<Reading> joined = ReadJoined(cells); joined.ok()) return joined;
  RETURN_IF_ERROR(ReadDate(cells.date).status());
  return NotATimeOfDay(cells);
}

void TimeParser::NoteTimeOfDay(std::string_view text, int64_t micros) {
  has_seen_clock_within_day_ |= micros < kMicrosPerDay;
  if (micros > kMicrosPerDay && first_clock_past_day_.empty()) first_clock_past_day_ = text;
  const std::optional<Decimal> number = Decimal::Parse(text);
  if (!number || text == "0") return;
  if (number->fraction.size() > 2) {
    has_seen_long_fraction_ = true;
    return;
  }
  if (first_short_fraction_.empty()) first_short_fraction_ = text;
  has_seen_clock_with_point_ |= micros % kMicrosPerHour != 0;
}

absl::Status TimeParser::NotATimeOfDay(const TimeCells& cells) {
  has_seen_clock_with_point_ |= Decimal::Parse(cells.time).has_value();
  std::string fault = "is not a time of day; write it as 13:30 or 13:30:00";
  const std::string date_format = FormatOfDate(cells.date);
  const std::string clock_format(FormatOfNumericClock(cells.time));
  if (options_.format.empty() && !date_format.empty() && !clock_format.empty()) {
    absl::StrAppend(&fault, ", or ",
                    AdviceToSetFormat(options_.source, date_format + " " + clock_format));
  }
  return Blame(cells.time, absl::InvalidArgumentError(fault));
}

absl::StatusOr<TimeParser::Reading> TimeParser::ReadWhole(std::string_view text) {
  absl::StatusOr<Reading> reading = Read(text);
  if (!reading.ok()) return Blame(text, reading.status());
  if (!reading->has_clock && first_bare_date_.empty()) first_bare_date_ = text;
  return reading;
}

absl::StatusOr<TimeParser::Reading> TimeParser::ReadJoined(const TimeCells& cells) {
  std::string_view date = cells.date;
  // A workbook or database gives a date as its midnight.
  for (const std::string_view midnight : {"T00:00:00", " 00:00:00"}) {
    if (date.ends_with(midnight)) date.remove_suffix(midnight.size());
  }
  ASSIGN_OR_RETURN(Reading reading, Read(joined_.assign(date).append(" ").append(cells.time)));
  reading.is_joined = true;
  has_seen_clock_within_day_ = true;
  return reading;
}

absl::StatusOr<TimeParser::Reading> TimeParser::ReadDate(std::string_view text) const {
  const bool has_strptime_format = absl::StrContains(options_.format, '%');
  if (absl::Time day;
      has_strptime_format &&
      absl::ParseTime(absl_date_format_, {text.data(), text.size()}, &day, nullptr)) {
    return Reading{.micros = absl::ToUnixMicros(day)};
  }
  if (!has_strptime_format && !SplitTime(text) && !IsDateNumber(text)) {
    return Blame(text, "is not a date; write it as 2024-03-14");
  }
  absl::StatusOr<Reading> day =
      has_strptime_format ? ReadWithStrptime(text) : ReadCommonSpelling(text);
  if (!day.ok()) return Blame(text, day.status());
  if (day->is_utc || day->micros % kMicrosPerDay != 0) {
    return Blame(text, "has a time of day, and so has the cell beside it; keep one of them");
  }
  return day;
}

std::string TimeParser::FormatOfDate(std::string_view text) const {
  const std::optional<TimeSpelling> time = SplitTime(text);
  // A workbook's dates fit any format.
  if (!time || time->clock_micros) return "%Y-%m-%d";
  if (IsDigits(text)) return "%Y%m%d";
  const absl::StatusOr<DateOrder> order = OrderOf(*time);
  if (!order.ok()) return "";
  std::string_view letters = *order == DateOrder::kDayFirst ? "dmY" : "Ymd";
  if (*order == DateOrder::kMonthFirst) letters = "mdY";

  // Each run of digits or letters is a field, and all else is kept.
  const auto is_of_field = [](char c) {
    return absl::ascii_isalnum(static_cast<unsigned char>(c));
  };
  std::string format;
  size_t fields = 0;
  bool in_field = false;
  for (const char c : text) {
    const bool was_in_field = std::exchange(in_field, is_of_field(c));
    if (!in_field) format += c;
    if (!in_field || was_in_field || fields == letters.size()) continue;
    const DateField& field = time->date.at(fields);
    char letter = letters[fields++];
    if (field.is_month_name()) letter = 'b';
    if (letter == 'Y' && field.digits == 2) letter = 'y';
    format += {'%', letter};
  }
  return format;
}

absl::Status TimeParser::CheckTimesOfDay() const {
  if (!first_short_fraction_.empty() && has_seen_clock_with_point_ && !has_seen_long_fraction_) {
    return absl::InvalidArgumentError(
        absl::StrCat("the time of day ", Quote(first_short_fraction_),
                     " may be a fraction of a day or a clock with a point; write the times with a "
                     "colon, such as 13:30"));
  }
  if (first_clock_past_day_.empty() || has_seen_clock_within_day_) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat(
      "every time of day is past 24:00, as ", Quote(first_clock_past_day_),
      " is, so each row would be a day after its date; write them as plain times, such as 13:30"));
}

absl::StatusOr<TimeParser::Reading> TimeParser::Read(std::string_view text) const {
  const std::string_view format = options_.format;
  if (format.empty()) return ReadCommonSpelling(text);
  if (format == "gem") {
    if (const std::optional<TimeSpelling> time = SplitGemClock(text)) return Assemble(*time);
    return absl::InvalidArgumentError("is not a GEM clock, YYYYMMDDhhmmsscc or YYMMDDhhmmss");
  }
  if (format == "epoch_s" || format == "epoch_ms") {
    const int64_t micros_per_unit = format == "epoch_s" ? kMicrosPerSecond : 1000;
    if (const std::optional<int64_t> micros = FromEpoch(text, micros_per_unit)) {
      return Reading{.micros = *micros, .is_utc = true};
    }
    return absl::InvalidArgumentError(absl::StrCat("is not a count since 1970 in the unit of ",
                                                   has_map() ? "time_format" : "--time-format"));
  }
  return ReadWithStrptime(text);
}

absl::StatusOr<TimeParser::Reading> TimeParser::ReadWithStrptime(std::string_view text) const {
  absl::Time time;
  if (absl::ParseTime(absl_format_, {text.data(), text.size()}, &time, nullptr)) {
    return Reading{.micros = absl::ToUnixMicros(time), .is_utc = format_has_offset_};
  }
  // This is how a workbook's dates come, whatever they look like on screen.
  const std::optional<TimeSpelling> iso = SplitTime(text);
  if (iso && iso->date[0].digits == 4 && text[4] == '-' && !options_.format.starts_with("%Y-%d")) {
    return Assemble(*iso);
  }
  if (IsDateNumber(text)) return ReadCommonSpelling(text);
  return absl::InvalidArgumentError(
      absl::StrCat("does not fit the time format ", Quote(options_.format)));
}

absl::StatusOr<TimeParser::Reading> TimeParser::ReadCommonSpelling(std::string_view text) const {
  if (const std::optional<TimeSpelling> time = SplitTime(text)) return Assemble(*time);
  if (const std::optional<TimeSpelling> time = SplitGemClock(text)) return Assemble(*time);
  const Decimal number = Decimal::Parse(text).value_or(Decimal());
  if (IsDateNumber(text)) {
    return Reading{.micros = FromDateNumberText(number, options_.date_system),
                   .has_clock = !number.fraction.empty()};
  }
  std::string fault = "is not a date and time; write it as 2024-03-14 13:30:00";
  if (options_.source == TimeSource::kValueInMap) return absl::InvalidArgumentError(fault);
  if (number.whole_digits == 10 || number.whole_digits == 13) {
    return absl::InvalidArgumentError(
        "is a bare number; if it counts from 1970, " +
        AdviceToSetFormat(options_.source, number.whole_digits == 10 ? "epoch_s" : "epoch_ms"));
  }
  // No format can make a date of fewer digits than those of "1 May 24".
  const bool format_may_help =
      std::ranges::count_if(text, IsDigit) >= 3 && number.whole_digits == 0;
  if (format_may_help || number.whole_digits >= 6) {
    absl::StrAppend(&fault, ", or ", AdviceToSetFormat(options_.source, ""));
  }
  return absl::InvalidArgumentError(fault);
}

absl::StatusOr<DateOrder> TimeParser::OrderOf(const TimeSpelling& time) const {
  const auto& [first, second, third] = time.date;
  if (first.digits == 4) return DateOrder::kYearFirst;
  if (first.is_month_name()) return DateOrder::kMonthFirst;
  if (third.digits == 4 && (second.is_month_name() || first.value == second.value)) {
    return DateOrder::kDayFirst;
  }
  if (options_.date_order) return *options_.date_order;
  if (third.digits == 4 && options_.proven_date_order) return *options_.proven_date_order;
  return absl::FailedPreconditionError(
      third.digits == 4 ? "may have the day or the month first; pass --date-order dmy or mdy"
                        : "has a two-digit year, which may be first or last; pass --date-order "
                          "dmy, mdy or ymd");
}

absl::StatusOr<TimeParser::Reading> TimeParser::Assemble(const TimeSpelling& time) const {
  ASSIGN_OR_RETURN(const DateOrder order, OrderOf(time));
  auto [year, month, day] = time.date;
  if (order != DateOrder::kYearFirst) std::swap(year, day);
  if (order == DateOrder::kMonthFirst) std::swap(month, day);

  const std::chrono::year_month_day date =
      std::chrono::year(year.digits == 2 ? FullYear(year.value) : year.value) / month.value /
      day.value;
  if (!date.ok() || day.is_month_name() || day.digits > 2 || month.digits > 2) {
    return absl::InvalidArgumentError(absl::StrCat(
        "names day ", day.value, " of month ", month.value, ", which there is not; correct it"));
  }
  const int64_t days = std::chrono::sys_days(date).time_since_epoch().count();
  return Reading{.micros = days * kMicrosPerDay + time.clock_micros.value_or(0) -
                           time.offset_micros.value_or(0),
                 .is_utc = time.offset_micros.has_value(),
                 .has_clock = time.clock_micros.has_value()};
}

absl::StatusOr<Instant> TimeParser::Locate(const Reading& reading) {
  // Databases write 1900-01-01 or 1970-01-01 for "no date", and a clock that was never set counts
  // on from the latter.
  if (reading.micros < kStartOfYear1971) {
    return absl::InvalidArgumentError(
        "is before 1971, so its clock was probably not set; correct it");
  }
  if (reading.micros >= kStartOfYear10000) {
    return absl::InvalidArgumentError("is after the year 9999; correct it");
  }
  (reading.has_clock ? has_seen_clock_ : has_seen_bare_date_) = true;
  if (reading.is_utc) return Instant{reading.micros, reading.micros};
  if (!options_.zone) {
    return absl::FailedPreconditionError(absl::StrCat(
        "has no time zone; pass --timezone (such as Asia/Taipei or UTC), or set timezone in ",
        has_map() ? "the map or the plant" : "the plant"));
  }
  has_used_zone_ = true;
  const absl::TimeZone::TimeInfo info = options_.zone->At(
      absl::ToCivilSecond(absl::FromUnixMicros(reading.micros), absl::UTCTimeZone()));
  if (info.kind == absl::TimeZone::TimeInfo::SKIPPED) {
    return absl::InvalidArgumentError(
        absl::StrCat("does not exist in ", options_.zone->name(),
                     ", where clocks went forward then; correct the time or the zone"));
  }
  const int64_t fraction = reading.micros % kMicrosPerSecond;
  return Instant{.earlier = absl::ToUnixMicros(info.pre) + fraction,
                 .later = absl::ToUnixMicros(info.post) + fraction};
}

}  // namespace fabtrack::importing
