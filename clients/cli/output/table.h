// Aligned columns for people to read.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_TABLE_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_TABLE_H_

#include <ostream>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"

namespace fabtrack::cli {

// The parameters of an ANSI "select graphic rendition" sequence; empty for plain text.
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

  // A row may stop short of the last column.
  void AddRow(std::vector<Cell> cells);

  // Columns in which every cell is empty are left out, and so is a header with no titles.
  void Write(std::ostream& out, bool colour) const;

 private:
  std::vector<Align> aligns_;
  std::vector<Cell> header_;
  std::vector<std::vector<Cell>> rows_;
};

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_TABLE_H_
