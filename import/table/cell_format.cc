#include "import/table/cell_format.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "absl/time/civil_time.h"

namespace fabtrack::importing {
namespace {

constexpr double kMillisecondsADay = 86'400'000;
// A smaller number would be a date before 1932, so it is a time of day or a length of time.
constexpr double kDaysOfLongestLength = 10'000;

// The letters of a format code that stand for parts of the value, in lower case.
std::string Placeholders(std::string_view code) {
  std::string letters;
  for (size_t i = 0; i < code.size(); ++i) {
    if (code[i] == '"' || code[i] == '[') {
      const size_t end = std::min(code.size(), code.find(code[i] == '[' ? ']' : '"', i + 1));
      // [h], [mm] and [ss] count on past a day; any other bracket has a colour or a condition.
      if (code[i] == '[' && end > i + 1 && code.find_first_not_of("hHmMsS", i + 1) == end) {
        letters += 'h';
      }
      i = end;
    } else if (code[i] == '\\' || code[i] == '_' || code[i] == '*') {
      ++i;
    } else {
      letters += absl::ascii_tolower(static_cast<unsigned char>(code[i]));
    }
  }
  return letters;
}

// Shows a count of days as hours, minutes and seconds, as in "26:15:00".
std::string ShowElapsed(double days) {
  const absl::Duration length = absl::Milliseconds(std::llround(days * kMillisecondsADay));
  return absl::StrFormat(
      "%02d%s", absl::ToInt64Hours(length),
      absl::FormatTime(":%M:%E*S", absl::UnixEpoch() + length, absl::UTCTimeZone()));
}

}  // namespace

std::optional<absl::Time> FromDateNumber(double days, DateSystem system) {
  const double days_to_year_10000 = system == DateSystem::k1900 ? 2'958'466 : 2'957'004;
  if (std::isnan(days) || days < 0 || days > days_to_year_10000) return std::nullopt;
  // Two days early, since the 1900 system starts at 1 and counts a 29 February 1900.
  const absl::CivilDay epoch =
      system == DateSystem::k1900 ? absl::CivilDay(1899, 12, 30) : absl::CivilDay(1904, 1, 1);
  // The last instant that a database knows, 9999-12-31 23:59:59.9999999, rounds to the year 10000.
  const double milliseconds =
      std::min(days * kMillisecondsADay, days_to_year_10000 * kMillisecondsADay - 1);
  return absl::FromCivil(epoch, absl::UTCTimeZone()) +
         absl::Milliseconds(std::llround(milliseconds));
}

CellFormat CellFormat::BuiltIn(int id) {
  const auto within = [id](int first, int last) { return id >= first && id <= last; };
  const bool east_asian_clock = within(32, 35);
  const bool east_asian_date = within(27, 31) || id == 36 || within(50, 58);
  return {.has_date = within(14, 17) || id == 22 || east_asian_date,
          .has_clock = within(18, 22) || within(45, 47) || east_asian_clock};
}

CellFormat CellFormat::FromCode(std::string_view code) {
  const std::string letters = Placeholders(code);
  return {.has_date = letters.find_first_of("yd") != std::string::npos,
          .has_clock = letters.find_first_of("hs") != std::string::npos,
          .least_digits = code.find_first_not_of('0') == std::string_view::npos ? code.size() : 0};
}

std::string CellFormat::Show(double number, DateSystem system) const {
  if (const std::optional<absl::Time> time = FromDateNumber(number, system);
      time && (has_date || has_clock)) {
    // The value counts, not what the format shows of it.
    const bool is_bare_date = !has_clock && number == std::floor(number);
    if (!is_bare_date && number < kDaysOfLongestLength) return ShowElapsed(number);
    return absl::FormatTime(is_bare_date ? "%Y-%m-%d" : "%Y-%m-%dT%H:%M:%E*S", *time,
                            absl::UTCTimeZone());
  }
  std::array<char, 400> digits{};  // Room for any double without an exponent.
  std::string text(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(),
                                                number, std::chars_format::fixed)
                                      .ptr);
  if (number >= 0 && text.size() < least_digits) text.insert(0, least_digits - text.size(), '0');
  return text;
}

}  // namespace fabtrack::importing
