// Writes CSV as in RFC 4180, but with "\n" for line ends. Text is UTF-8, and is quoted as needed:
//
//   WriteCsvRow(out, {"CT1", 3, "pump, main"});  // CT1,3,"pump, main"

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_CSV_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_CSV_H_

#include <concepts>
#include <optional>
#include <ostream>
#include <string>
#include <vector>

namespace fabtrack::cli {

// NOLINTBEGIN(google-explicit-constructor): a row is written as a list of plain values.
class CsvCell {
 public:
  // Text that a spreadsheet would take for a formula gets an apostrophe before it.
  CsvCell(const std::string& text);
  CsvCell(const char* text) : CsvCell(std::string(text)) {}

  // Has the fewest digits that read back as the same number, and no exponent. Nullopt is empty.
  CsvCell(std::optional<double> number);
  CsvCell(std::integral auto number) : encoded_(std::to_string(number)) {}

  const std::string& encoded() const { return encoded_; }

 private:
  std::string encoded_;
};
// NOLINTEND(google-explicit-constructor)

// Writes `cells` and then `more_cells` as one row.
void WriteCsvRow(std::ostream& out, const std::vector<CsvCell>& cells,
                 const std::vector<CsvCell>& more_cells = {});

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_CSV_H_
