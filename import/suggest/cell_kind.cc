#include "import/suggest/cell_kind.h"

#include <algorithm>
#include <optional>
#include <string>

#include "import/length_parser.h"
#include "import/suggest/header_words.h"
#include "import/table/text.h"
#include "import/time_cells.h"
#include "import/time_spelling.h"

namespace fabtrack::importing {
namespace {

// Numbers such as "1.198,5" and "10000123" can be split like dates, so the fields are checked.
std::optional<CellKind> KindOfDate(const TimeSpelling& time) {
  const auto& [first, second, third] = time.date;
  const bool year_first = first.digits == 4;
  const DateField& year = year_first ? first : third;
  const int one = second.value;
  const int other = year_first ? third.value : first.value;
  if (std::min(one, other) < 1 || std::min(one, other) > 12 || std::max(one, other) > 31 ||
      (year_first && one > 12) || (year.digits != 2 && year.digits != 4)) {
    return std::nullopt;
  }
  if (year.digits == 4) {
    if (year.value == 9999) return CellKind::kBlank;
    if (year.value >= 1899 && year.value <= 1904) return CellKind::kClock;
    if (year.value < 1971 || year.value > 2200) return std::nullopt;
  }
  return time.clock_micros.value_or(0) == 0 && !time.offset_micros ? CellKind::kDate
                                                                   : CellKind::kDateTime;
}

bool HasOnly(std::string_view text, std::string_view characters) {
  return text.find_first_not_of(characters) == std::string_view::npos;
}

}  // namespace

CellKind KindOfCell(std::string_view cell) {
  const std::string simple = Simplify(cell);
  if (simple.empty() || IsBlank(cell) || (simple.size() >= 8 && HasOnly(simple, "0"))) {
    return CellKind::kBlank;
  }
  std::optional<TimeSpelling> time = SplitTime(cell);
  if (!time) time = SplitGemClock(cell);
  if (const std::optional<CellKind> kind = time ? KindOfDate(*time) : std::nullopt) return *kind;
  if (HasOnly(cell, "0123456789.,")) return CellKind::kNumber;
  if (SplitClock(cell)) return CellKind::kClock;
  const auto is_of_length = [](const std::string& word) {
    return IsDigits(word) || UnitNamed(word).has_value();
  };
  const bool is_length =
      HasOnly(cell, "0123456789:.,") || (IsDigit(cell.front()) && !IsDigits(simple) &&
                                         std::ranges::all_of(WordsOf(cell), is_of_length));
  return is_length ? CellKind::kLength : CellKind::kText;
}

}  // namespace fabtrack::importing
