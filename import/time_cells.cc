#include "import/time_cells.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <utility>

#include "absl/strings/match.h"
#include "import/table/text.h"

namespace fabtrack::importing {
namespace {

// The year of a date, if it is written with four digits.
std::optional<int> WrittenYear(const TimeSpelling& time) {
  if (time.date[0].digits == 4) return time.date[0].value;
  return time.date[2].digits == 4 ? std::optional(time.date[2].value) : std::nullopt;
}

// The days that a spreadsheet has counted when it shows this date. Excel shows day 1 as 1 January
// 1900, and LibreOffice as 31 December 1899.
std::optional<int> DaysShownAs(const TimeSpelling& time) {
  const bool year_is_first = time.date[0].digits == 4;
  int month = time.date[year_is_first ? 1 : 0].value;
  int day = time.date[year_is_first ? 2 : 1].value;
  const int expected_month = WrittenYear(time) == 1899 ? 12 : 1;
  if (!year_is_first && month != expected_month) std::swap(month, day);
  if (month != expected_month || day > 31) return std::nullopt;
  if (WrittenYear(time) == 1899 && day >= 30) return day - 30;
  return WrittenYear(time) == 1900 ? std::optional(day) : std::nullopt;
}

std::optional<int64_t> ParseHoursAndMinutes(std::string_view text) {
  constexpr size_t kMostHourDigits = 6;
  const size_t colon = text.find(':');
  if (colon > kMostHourDigits || !IsDigits(text.substr(0, colon)) || !IsDigit(text.back())) {
    return std::nullopt;
  }
  int64_t hours = 0;
  std::from_chars(text.data(), text.data() + colon, hours);
  const std::optional<int64_t> rest = SplitClock(std::string("0").append(text.substr(colon)));
  return rest ? std::optional(hours * kMicrosPerHour + *rest) : std::nullopt;
}

// A larger number than 1.99 is more likely a clock with a point, or decimal hours.
std::optional<int64_t> ParseFractionOfDay(std::string_view text) {
  if (!text.starts_with('0') && !text.starts_with('1')) return std::nullopt;
  if (text.size() > 1 && ((text[1] != '.' && text[1] != ',') || !IsDigits(text.substr(2)))) {
    return std::nullopt;
  }
  std::string number(text);
  std::ranges::replace(number, ',', '.');
  double days = 0;
  std::from_chars(number.data(), number.data() + number.size(), days);
  return std::llround(days * 86'400) * kMicrosPerSecond;
}

// Whether a cell is such as "00.00.0000", "00000000" or "0000-00-00 00:00:00".
bool IsDateOfZeros(std::string_view cell) {
  if (!cell.starts_with("00") || cell.find_first_not_of("0.-/: T") != std::string_view::npos) {
    return false;
  }
  const std::string_view date = cell.substr(0, cell.find_first_of(" T"));
  return date.find(':') == std::string_view::npos && std::ranges::count(date, '0') >= 8;
}

bool IsInYear9999(std::string_view cell) {
  // A spreadsheet's number for 31 December 9999 may have lost its date format.
  if (cell.substr(0, cell.find_first_of(".,")) == "2958465") return true;
  if (cell.find("9999") == std::string_view::npos) return false;
  std::optional<TimeSpelling> time = SplitTime(cell);
  if (!time) time = SplitGemClock(cell);
  return time && WrittenYear(*time) == 9999;
}

}  // namespace

TimeCells TimeCells::Of(const Row& row, const ColumnList& columns) {
  if (columns.size() < 2) return {.time = FirstFilled(row, columns)};
  return {.has_date_column = true, .date = row.cell(columns[0]), .time = row.cell(columns[1])};
}

std::string TimeCells::Text() const {
  const std::optional<TimeSpelling> whole = SplitTime(time);
  if (date.empty() || (whole && whole->clock_micros && !DaysShownAs(*whole))) {
    return std::string(time);
  }
  return std::string(date).append(time.empty() ? "" : " ").append(time);
}

std::optional<TimeSpelling> TimeCells::SplitDate() const {
  std::optional<TimeSpelling> split = SplitTime(time);
  if (!date.empty() && (!split || ParseTimeOfDay(time))) split = SplitTime(date);
  if (!split) return std::nullopt;
  const std::optional<int> year = WrittenYear(*split);
  return year && (*year <= 1900 || *year == 9999) ? std::nullopt : split;
}

std::optional<int64_t> ParseElapsed(std::string_view text) {
  if (const std::optional<int64_t> micros = ParseHoursAndMinutes(text)) return micros;
  const std::optional<TimeSpelling> time = SplitTime(text);
  if (!time || time->offset_micros) return std::nullopt;
  const std::optional<int> days = DaysShownAs(*time);
  if (!days) return std::nullopt;
  return *days * kMicrosPerDay + time->clock_micros.value_or(0);
}

std::optional<int64_t> ParseTimeOfDay(std::string_view text) {
  std::optional<int64_t> micros = SplitClock(text);
  if (!micros) micros = ParseElapsed(text);
  if (!micros) micros = ParseFractionOfDay(text);
  return micros && *micros < 2 * kMicrosPerDay ? micros : std::nullopt;
}

std::string_view FormatOfNumericClock(std::string_view text) {
  if (text.size() != 4 && text.size() != 5) return {};
  const std::string_view minutes = text.substr(text.size() - 2);
  std::string_view hours = text.substr(0, text.size() - 2);
  const bool has_point = hours.ends_with('.');
  if (has_point) hours.remove_suffix(1);
  if (!IsDigits(hours) || !IsDigits(minutes) || hours.size() > 2 ||
      (hours.size() == 2 && hours > "24") || minutes > "59") {
    return {};
  }
  return has_point ? "%H.%M" : "%H%M";
}

bool IsBlank(std::string_view cell) {
  constexpr auto kWords = std::to_array<absl::string_view>(
      {"-", "--", "---", "\u2013", "\u2014", "null", "(null)", "\\N", "n/a", "na", "nat", "none"});
  if (cell.empty()) return true;
  return !IsDigit(cell.front()) && std::ranges::any_of(kWords, [cell](absl::string_view word) {
    return absl::EqualsIgnoreCase({cell.data(), cell.size()}, word);
  });
}

bool IsOpenEnd(const TimeCells& end) {
  if (IsInYear9999(end.date) || IsInYear9999(end.time)) return true;
  // A spreadsheet shows its day 0 as "00.01.1900" or "1899-12-30".
  const bool is_day_zero = end.date == "0" || ParseElapsed(end.date) == 0;
  if (!IsBlank(end.date) && !IsDateOfZeros(end.date) && !is_day_zero) return false;
  return IsBlank(end.time) || IsDateOfZeros(end.time) ||
         (end.has_date_column && ParseTimeOfDay(end.time) == 0);
}

}  // namespace fabtrack::importing
