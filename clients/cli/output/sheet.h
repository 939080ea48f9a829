// A table of typed, unrounded values. A result is turned into a Sheet once, and can then be written
// either as CSV or into an xlsx workbook.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_SHEET_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_SHEET_H_

#include <cstdint>
#include <ostream>
#include <string>
#include <variant>
#include <vector>

#include "absl/time/time.h"

namespace fabtrack::cli {

// The value of one cell. std::monostate, the default, is an empty cell.
using Datum = std::variant<std::monostate, std::string, double, int64_t, absl::Time>;

// Returns `value` if it is `defined`, and otherwise an empty cell.
template <typename T>
Datum If(bool defined, T value) {
  return defined ? Datum(value) : Datum();
}

struct Sheet {
  // The name of the sheet's tab in a workbook. CSV does not use it.
  std::string name;
  std::vector<std::string> header;
  // Each row must have a value for each column of `header`.
  std::vector<std::vector<Datum>> rows;
};

// Writes the header and the rows. Times are in RFC 3339 and UTC.
void WriteCsv(const Sheet& sheet, std::ostream& out);

// Writes the rows without the header, to continue a table that WriteCsv began.
void WriteCsvRows(const Sheet& sheet, std::ostream& out);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_SHEET_H_
