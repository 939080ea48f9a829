// Lays out text in aligned columns, for people to read in a terminal:
//
//   Table table({{"Entity"}, {"Hours", Align::kRight}});
//   table.AddRow({"CT1", "12.50"});
//   table.Write(out, colour);

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_TABLE_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_TABLE_H_

#include <ostream>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"

namespace fabtrack::cli {

// A colour or weight, as the parameters of an ANSI escape sequence: "1;31" is bold red, and empty
// is plain text. It is only a view, so use string literals.
using Style = absl::string_view;
inline constexpr Style kBold = "1";

struct Cell {
  // NOLINTBEGIN(google-explicit-constructor): a row is written as a list of plain values.
  // Control characters in `raw_text` are made harmless.
  Cell(const std::string& raw_text, Style text_style = "");
  Cell(const char* raw_text) : Cell(std::string(raw_text)) {}
  // NOLINTEND(google-explicit-constructor)

  // The text, in its style if `colour` is set.
  std::string Render(bool colour) const;

  std::string text;
  Style style;
};

enum class Align { kLeft, kRight };

struct Column {
  std::string title;
  Align align = Align::kLeft;
};

class Table {
 public:
  explicit Table(const std::vector<Column>& columns);

  // Adds a row. Cells missing at its end are empty, and any beyond the last column are dropped.
  void AddRow(std::vector<Cell> cells);

  // Writes the header and the rows, with their styles if `colour` is set. A column in which every
  // cell is empty is left out, and so is a header with no titles. With no rows, nothing is written.
  void Write(std::ostream& out, bool colour) const;

 private:
  std::vector<Align> aligns_;
  std::vector<Cell> header_;
  std::vector<std::vector<Cell>> rows_;
};

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_TABLE_H_
