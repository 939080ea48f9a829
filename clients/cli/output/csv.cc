#include "clients/cli/output/csv.h"

#include <array>
#include <charconv>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"

namespace fabtrack::cli {

CsvCell::CsvCell(const std::string& text) : encoded_(text) {
  if (text.find_first_of("=+-@\t\r") == 0) encoded_.insert(encoded_.begin(), '\'');
  // Some spreadsheets also split at semicolons and tabs, which would start a cell unguarded.
  if (text.find_first_of(",;\t\"\r\n") != std::string::npos) {
    encoded_ = absl::StrCat("\"", absl::StrReplaceAll(encoded_, {{"\"", "\"\""}}), "\"");
  }
}

CsvCell::CsvCell(std::optional<double> number) {
  if (!number) return;
  std::array<char, 400> digits{};  // Enough for any double with no exponent.
  const auto written =
      std::to_chars(digits.begin(), digits.end(), *number, std::chars_format::fixed);
  encoded_.assign(digits.begin(), written.ptr);
}

void WriteCsvRow(std::ostream& out, const std::vector<CsvCell>& cells,
                 const std::vector<CsvCell>& more_cells) {
  std::string row;
  const char* separator = "";
  for (const std::vector<CsvCell>* part : {&cells, &more_cells}) {
    for (const CsvCell& cell : *part) {
      absl::StrAppend(&row, std::exchange(separator, ","), cell.encoded());
    }
  }
  out << row << '\n';
}

}  // namespace fabtrack::cli
