#include "import/number_reader.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <set>
#include <string>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "import/table/text.h"

namespace fabtrack::importing {
namespace {

// Whether `digits` are in groups of three with `mark` between them, as in "-1.198.000".
bool IsGrouped(std::string_view digits, char mark) {
  digits.remove_prefix(std::min(digits.size(), digits.find_first_not_of("+-")));
  while (digits.size() > 4 && digits[digits.size() - 4] == mark &&
         IsDigits(digits.substr(digits.size() - 3))) {
    digits.remove_suffix(4);
  }
  return digits.size() <= 3 && IsDigits(digits) && digits.front() != '0';
}

// The decimal mark that a number shows, or 0 if it shows none.
char DecimalMarkOf(std::string_view cell) {
  const size_t last = cell.find_last_of(".,");
  if (last == std::string_view::npos || !IsDigit(cell.back())) return 0;
  const char mark = cell[last];
  return cell.find(mark) != last || IsGrouped(cell, mark) ? '\0' : mark;
}

}  // namespace

absl::StatusOr<NumberReader> NumberReader::For(InputTable& table, const ColumnList& columns,
                                               int64_t most_rows) {
  constexpr int64_t kDecisiveLead = 100;
  NumberReader reader;
  int64_t lead_of_commas = 0;
  for (Row row; most_rows > 0 && std::abs(lead_of_commas) < kDecisiveLead; --most_rows) {
    ASSIGN_OR_RETURN(const bool more, table.Next(row));
    if (!more) break;
    for (const size_t column : columns) {
      const std::string_view cell = row.cell(column);
      const char mark = DecimalMarkOf(cell);
      reader.has_whole_numbers_ |= IsDigits(cell) && cell != "0";
      if (mark == 0) continue;
      lead_of_commas += mark == ',' ? 1 : -1;
      reader.is_mark_shown_ = true;
      reader.has_thousands_ |= cell.find_first_of(".,") != cell.find(mark);
    }
  }
  RETURN_IF_ERROR(table.Rewind());
  if (lead_of_commas > 0) reader.decimal_mark_ = ',';
  // The number cells of a workbook come with a point, whatever its text cells have.
  reader.is_mark_shown_ |= table.is_workbook();
  reader.has_thousands_ &= !table.is_workbook();
  return reader;
}

bool NumberReader::IsInDoubt(std::string_view text) const {
  return !is_mark_shown_ && text.find('.') != std::string_view::npos && IsGrouped(text, '.');
}

std::optional<double> NumberReader::Read(std::string_view text) const {
  constexpr auto kMissing = std::to_array({"", "-", "na", "n/a", "#n/a", "null", "none"});
  const char thousands_mark = decimal_mark_ == ',' ? '.' : ',';
  std::string number(text);
  if (text.find(thousands_mark) != std::string_view::npos) {
    const std::string_view whole = text.substr(0, text.find(decimal_mark_));
    if (text.rfind(thousands_mark) >= whole.size() || !IsGrouped(whole, thousands_mark) ||
        (whole == text && !has_thousands_)) {
      return std::nullopt;
    }
    std::erase(number, thousands_mark);
  }
  std::ranges::replace(number, ',', '.');
  if (number.starts_with("\u2212")) number.replace(0, 3, "-");
  if (double value = 0; absl::SimpleAtod(number, &value))
    return std::isfinite(value) ? value : std::nan("");
  const auto is_it = [&](const char* word) { return absl::EqualsIgnoreCase(number, word); };
  return std::ranges::any_of(kMissing, is_it) ? std::optional(std::nan("")) : std::nullopt;
}

absl::StatusOr<ColumnList> SensorColumns(const InputTable& table, const ColumnList& taken,
                                         const std::vector<std::string>& ignored) {
  const std::vector<std::string>& header = table.header();
  std::set<size_t> left_out(taken.begin(), taken.end());
  for (const std::string& name : ignored) {
    bool found = false;
    for (size_t column = 0; column < header.size(); ++column) {
      if (!absl::EqualsIgnoreCase(header[column], name)) continue;
      left_out.insert(column);
      found = true;
    }
    if (!found)
      return table.file().Error(absl::StrCat("there is no column ", Quote(name), " to ignore"));
  }
  ColumnList sensors;
  std::set<std::string> names;
  for (size_t column = 0; column < header.size(); ++column) {
    // One with no header is a spreadsheet's margin, or the row numbers that pandas writes.
    if (left_out.contains(column) || header[column].empty()) continue;
    if (!names.insert(header[column]).second) {
      return table.file().Error(
          absl::StrCat("two columns are named ", Quote(header[column]), "; rename one"));
    }
    sensors.push_back(column);
  }
  return sensors;
}

std::string NotANumber(const std::string& column, std::string_view text) {
  return absl::StrCat(
      "column ", Quote(column), ": ", Quote(text),
      " is not a plain number; correct it, or pass --ignore for a column that is no sensor");
}

}  // namespace fabtrack::importing
