#include "clients/cli/output/sheet.h"

#include "clients/cli/output/csv.h"
#include "proto/support/time_text.h"

namespace fabtrack::cli {
namespace {

struct ToCsvCell {
  CsvCell operator()(std::monostate /*nothing*/) const { return ""; }
  CsvCell operator()(const std::string& text) const { return text; }
  CsvCell operator()(double number) const { return std::optional(number); }
  CsvCell operator()(int64_t count) const { return count; }
  CsvCell operator()(absl::Time time) const { return FormatRfc3339(time); }
};

}  // namespace

void WriteCsv(const Sheet& sheet, std::ostream& out) {
  WriteCsvRow(out, std::vector<CsvCell>(sheet.header.begin(), sheet.header.end()));
  WriteCsvRows(sheet, out);
}

void WriteCsvRows(const Sheet& sheet, std::ostream& out) {
  std::vector<CsvCell> cells;
  for (const std::vector<Datum>& row : sheet.rows) {
    cells.clear();
    for (const Datum& datum : row) cells.push_back(std::visit(ToCsvCell(), datum));
    WriteCsvRow(out, cells);
  }
}

}  // namespace fabtrack::cli
