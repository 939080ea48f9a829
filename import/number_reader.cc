#include "import/number_reader.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>
#include <string>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "import/table/text.h"

namespace fabtrack::importing {

absl::StatusOr<NumberReader> NumberReader::For(InputTable& table, const ColumnList& columns) {
  bool has_proof = false;
  bool has_point = false;
  for (Row row; !has_point;) {
    ASSIGN_OR_RETURN(const bool more, table.Next(row));
    if (!more) break;
    for (const size_t column : columns) {
      const std::string_view cell = row.cell(column);
      has_point |= cell.find('.') != std::string_view::npos && IsDigit(cell.back());
      const size_t comma = cell.find(',');
      if (comma == std::string_view::npos || comma != cell.rfind(',')) continue;
      const size_t start = cell.find_first_not_of("+-");
      has_proof |= cell.size() - comma != 4 || comma - start > 3 || cell[start] == '0';
    }
  }
  RETURN_IF_ERROR(table.Rewind());
  NumberReader reader;
  reader.decimal_comma_ = has_proof && !has_point;
  return reader;
}

std::optional<double> NumberReader::Read(std::string_view text) const {
  constexpr auto kMissing = std::to_array({"", "-", "na", "n/a", "#n/a", "null", "none"});
  std::string number(text);
  if (decimal_comma_) std::ranges::replace(number, ',', '.');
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
