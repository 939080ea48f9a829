// Rows of typed values, which can be written as CSV or into a workbook.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_SHEET_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_SHEET_H_

#include <cstdint>
#include <ostream>
#include <string>
#include <variant>
#include <vector>

#include "absl/time/time.h"

namespace fabtrack::cli {

// The first is an empty cell.
using Datum = std::variant<std::monostate, std::string, double, int64_t, absl::Time>;

template <typename T>
Datum If(bool defined, T value) {
  return defined ? Datum(value) : Datum();
}

struct Sheet {
  std::string name;
  std::vector<std::string> header;
  std::vector<std::vector<Datum>> rows;
};

void WriteCsv(const Sheet& sheet, std::ostream& out);
void WriteCsvRows(const Sheet& sheet, std::ostream& out);  // Without the header.

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_SHEET_H_
