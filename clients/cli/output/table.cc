#include "clients/cli/output/table.h"

#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "clients/cli/support/text.h"

namespace fabtrack::cli {

Cell::Cell(const std::string& raw_text, Style text_style)
    : text(Printable(raw_text)), style(text_style) {}

std::string Cell::Render(bool colour) const {
  if (!colour || style.empty() || text.empty()) return text;
  return absl::StrCat("\x1b[", style, "m", text, "\x1b[0m");
}

Table::Table(const std::vector<Column>& columns) {
  for (const Column& column : columns) {
    aligns_.push_back(column.align);
    header_.emplace_back(column.title, kBold);
  }
}

void Table::AddRow(std::vector<Cell> cells) {
  cells.resize(header_.size(), "");
  rows_.push_back(std::move(cells));
}

void Table::Write(std::ostream& out, bool colour) const {
  std::vector<int> widths(header_.size());
  for (size_t i = 0; i < widths.size(); ++i) {
    for (const auto& row : rows_) widths[i] = std::max(widths[i], DisplayWidth(row[i].text));
    if (widths[i] > 0) widths[i] = std::max(widths[i], DisplayWidth(header_[i].text));
  }
  const auto render = [&](const std::vector<Cell>& row) {
    std::string line;
    for (size_t i = 0; i < widths.size(); ++i) {
      if (widths[i] == 0) continue;
      const std::string padding(widths[i] - DisplayWidth(row[i].text), ' ');
      const std::string text = row[i].Render(colour);
      absl::StrAppend(&line, aligns_[i] == Align::kLeft ? text + padding : padding + text, "  ");
    }
    absl::StripTrailingAsciiWhitespace(&line);
    return line;
  };
  if (const std::string titles = render(header_); !titles.empty()) out << titles << '\n';
  for (const auto& row : rows_) out << render(row) << '\n';
}

}  // namespace fabtrack::cli
