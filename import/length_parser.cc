#include "import/length_parser.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "core/base/status_macros.h"
#include "import/table/text.h"
#include "import/time_cells.h"

namespace fabtrack::importing {
namespace {

constexpr int64_t kLongestLength = 10'000 * kMicrosPerDay;

// What a header has besides its unit, as Simplify leaves it. A longer word precedes its beginning.
constexpr auto kLengthWords = std::to_array<std::string_view>(
    {"duration", "downtime", "down", "elapsedtime", "elapsed", "length", "timelost", "losttime",
     "lost", "breakdown", "outage", "stop", "total"});

// Returns a simplified header without the words of kLengthWords at its ends, which may leave a
// unit.
std::string_view WithoutLengthWords(std::string_view header) {
  for (size_t size = 0; size != header.size();) {
    size = header.size();
    for (const std::string_view word : kLengthWords) {
      if (header.starts_with(word)) header.remove_prefix(word.size());
      if (header.ends_with(word)) header.remove_suffix(word.size());
    }
  }
  if (header.starts_with("in")) header.remove_prefix(2);
  return header;
}

bool IsClockPattern(std::string_view text) {
  return text == "hhmm" || text == "hmm" || text == "hhmmss" || text == "hmmss" || text == "mmss" ||
         text == "mss" || text == "minsec";
}

std::optional<int64_t> UnitOfHeader(const std::string& header) {
  const std::string simple = Simplify(header);
  if (const std::optional<int64_t> unit = UnitNamed(WithoutLengthWords(simple))) return unit;
  // In any language, the unit is mostly the last word, as in "Dauer (min)".
  std::optional<int64_t> unit;
  for (const absl::string_view word :
       absl::StrSplit(header, absl::ByAnyChar(" _()[]/,."), absl::SkipEmpty())) {
    unit = UnitNamed({word.data(), word.size()});
  }
  return unit;
}

// Reads "1.02:15:00", which is how .NET writes a day, two hours and a quarter.
std::optional<int64_t> ParseDaysAndClock(std::string_view text) {
  constexpr size_t kMostDayDigits = 5;
  const size_t point = text.find('.');
  if (point > kMostDayDigits || !IsDigits(text.substr(0, point)) ||
      std::ranges::count(text, ':') != 2) {
    return std::nullopt;
  }
  const std::optional<int64_t> clock = SplitClock(text.substr(point + 1));
  if (!clock) return std::nullopt;
  return std::stoi(std::string(text.substr(0, point))) * kMicrosPerDay + *clock;
}

absl::Status NotALength() {
  return absl::InvalidArgumentError(
      "is not a length of time; write it as 90 min, 1.5 h or 1:30:00");
}

}  // namespace

std::optional<int64_t> UnitNamed(std::string_view word) {
  struct Unit {
    int64_t micros;
    std::array<absl::string_view, 5> names;
  };
  static constexpr auto kUnits = std::to_array<Unit>({
      {kMicrosPerSecond / 1000, {"ms", "msec", "millis", "millisecond", "milliseconds"}},
      {kMicrosPerSecond, {"s", "sec", "secs", "second", "seconds"}},
      {kMicrosPerMinute, {"m", "min", "mins", "minute", "minutes"}},
      {kMicrosPerHour, {"h", "hr", "hrs", "hour", "hours"}},
      {kMicrosPerDay, {"d", "day", "days"}},
  });
  if (word.empty()) return std::nullopt;
  for (const Unit& unit : kUnits) {
    for (const absl::string_view name : unit.names) {
      if (absl::EqualsIgnoreCase(name, {word.data(), word.size()})) return unit.micros;
    }
  }
  return std::nullopt;
}

bool IsHeaderOfLengths(std::string_view header) {
  const std::string simple = Simplify(header);
  const std::string_view rest = WithoutLengthWords(simple);
  if (rest.empty()) {
    return simple.ends_with("duration") || simple == "downtime" || simple.starts_with("elapsed");
  }
  // Alone, "Hour" is a part of a time and "Min" may be a minimum.
  if (rest.size() == simple.size()) {
    return rest.size() > 2 && rest.ends_with('s') && rest != "days" && UnitNamed(rest).has_value();
  }
  // "Stops" is a count, and no length in seconds.
  if (rest == "s" && absl::ascii_isalpha(static_cast<unsigned char>(header[header.size() - 2])) &&
      header.ends_with('s')) {
    return false;
  }
  return UnitNamed(rest).has_value() || IsClockPattern(rest);
}

absl::StatusOr<LengthParser> LengthParser::For(const std::string& header,
                                               const std::string& map_unit, NumberReader numbers) {
  LengthParser parser;
  parser.numbers_ = numbers;
  parser.unit_ = UnitOfHeader(header);
  const std::string simple = Simplify(header);
  parser.is_minutes_and_seconds_ =
      (simple.ends_with("mss") && !simple.ends_with("hmmss")) ||
      (simple.ends_with("minsec") && std::ranges::count(header, ':') == 1);
  parser.has_clock_header_ = absl::StrContains(header, ':');
  const std::optional<int64_t> unit = UnitNamed(map_unit);
  if (!parser.unit_) parser.unit_ = unit;
  if (!unit || unit == parser.unit_) return parser;
  return absl::InvalidArgumentError(absl::StrCat(
      "the header ", Quote(header), " names another unit than the map's duration_unit ",
      Quote(map_unit), "; correct one of them"));
}

absl::StatusOr<int64_t> LengthParser::Parse(std::string_view text) {
  if (text.starts_with('-')) return absl::InvalidArgumentError("is negative; correct it");
  double micros = 0;
  std::optional<int64_t> elapsed = ParseDaysAndClock(text);
  if (!elapsed) elapsed = ParseElapsed(text);
  if (elapsed) {
    const bool has_two_fields = std::ranges::count(text, ':') == 1 && !SplitTime(text);
    micros = static_cast<double>(*elapsed) / (has_two_fields && is_minutes_and_seconds_ ? 60 : 1);
    if (has_two_fields && !has_clock_header_ && unit_ && *unit_ < kMicrosPerHour &&
        first_doubtful_clock_.empty()) {
      first_doubtful_clock_ = text;
    }
  } else if (text.starts_with("PT") && text.size() > 2) {  // ISO 8601, as in "PT1H30M".
    ASSIGN_OR_RETURN(micros, ParseWithUnits(text.substr(2)));
  } else if (text.find_first_not_of("0123456789.,") != std::string_view::npos) {
    ASSIGN_OR_RETURN(micros, ParseWithUnits(text));
  } else {
    ASSIGN_OR_RETURN(micros, ParseBareNumber(text));
  }
  if (micros > static_cast<double>(kLongestLength)) {
    return absl::InvalidArgumentError("is over 10,000 days; correct it or its unit");
  }
  // Decimals such as 0.3333333 h are a rounded number of milliseconds.
  return std::llround(micros / 1000) * 1000;
}

absl::StatusOr<double> LengthParser::ParseBareNumber(std::string_view text) {
  has_seen_bare_number_ = true;
  if (unit_) return ParseNumber(text, *unit_);
  if (text == "0") return 0;
  if (has_clock_header_) {
    return absl::InvalidArgumentError("has no colon, though its header has; write it as 1:30");
  }
  const bool may_be_days = text.starts_with("0.") || text.starts_with("0,");
  return absl::FailedPreconditionError(absl::StrCat(
      "has no unit. Give it in a map file (--map), as `duration_unit: min`, `h` or `s`",
      may_be_days
          ? ". If it is a fraction of a day, as from a time cell that lost its format, write "
            "`d`"
          : ""));
}

absl::StatusOr<double> LengthParser::ParseNumber(std::string_view number, int64_t unit) const {
  const std::optional<double> value = numbers_.Read(number);
  const size_t mark = number.find_last_of(".,");
  if (!value && mark != std::string_view::npos && number.size() - mark != 4) {
    return absl::InvalidArgumentError(
        "does not have the decimal mark of the column's other cells; use one mark in all");
  }
  // Hours often have three decimals, and minutes more often reach a thousand. Seconds do both, but
  // a column that has their thousandths has them in every cell.
  const bool may_have_thousands =
      unit == kMicrosPerMinute || (unit <= kMicrosPerSecond && numbers_.has_whole_numbers());
  if ((!value && mark != std::string_view::npos) ||
      (may_have_thousands && numbers_.IsInDoubt(number))) {
    return absl::InvalidArgumentError(
        "has a mark that may be for thousands or decimals; write it as 1440 or 1:30:00");
  }
  if (!value || std::isnan(*value)) return NotALength();
  return *value * static_cast<double>(unit);
}

// Adds up parts such as those of "1 h 30 min".
absl::StatusOr<double> LengthParser::ParseWithUnits(std::string_view text) const {
  double micros = 0;
  int64_t last_unit = 0;
  while (!text.empty()) {
    const std::string_view number = text.substr(0, text.find_first_not_of("0123456789.,"));
    text.remove_prefix(number.size());
    const std::string_view word = text.substr(0, text.find_first_of("0123456789"));
    text.remove_prefix(word.size());
    std::optional<int64_t> unit = UnitNamed(Trim(word.substr(0, word.find_last_not_of(" ,.") + 1)));
    // People write "1h30" for an hour and a half.
    if (word.empty() && number.size() == 2 && last_unit == kMicrosPerHour) unit = kMicrosPerMinute;
    if (number.empty() || !unit) return NotALength();
    last_unit = *unit;
    ASSIGN_OR_RETURN(const double part, ParseNumber(number, *unit));
    micros += part;
    // Programs write "1 day, 2:15:00" for 26:15:00.
    if (const std::optional<int64_t> rest = ParseElapsed(text); rest && *unit == kMicrosPerDay) {
      return micros + static_cast<double>(*rest);
    }
  }
  return micros;
}

}  // namespace fabtrack::importing
