#include "clients/cli/output/workbook.h"

#include <xlsxwriter.h>

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "clients/cli/output/workbook_text.h"
#include "clients/cli/support/text.h"

namespace fabtrack::cli {
namespace {

constexpr size_t kMaxRows = 1'000'000;

struct Formats {
  explicit Formats(lxw_workbook* workbook)
      : heading(workbook_add_format(workbook)),
        number(workbook_add_format(workbook)),
        time(workbook_add_format(workbook)) {
    format_set_bold(heading);
    format_set_bottom(heading, LXW_BORDER_THIN);
    format_set_num_format(number, "#,##0.00##");
    format_set_num_format(time, "yyyy-mm-dd hh:mm:ss");
  }

  lxw_format* heading;
  lxw_format* number;
  lxw_format* time;
};

struct CellWriter {
  lxw_error operator()(std::monostate /*nothing*/) const { return LXW_NO_ERROR; }
  lxw_error operator()(const std::string& text) const {
    return worksheet_write_string(sheet, row, column, WorkbookText(text).c_str(), nullptr);
  }
  lxw_error operator()(double number) const {
    if (!std::isfinite(number)) return LXW_NO_ERROR;
    return worksheet_write_number(sheet, row, column, number, formats->number);
  }
  lxw_error operator()(int64_t count) const {
    return worksheet_write_number(sheet, row, column, static_cast<double>(count), nullptr);
  }
  lxw_error operator()(absl::Time time) const {
    const absl::TimeZone::CivilInfo local = zone.At(time);
    const double seconds =
        (local.cs - absl::CivilSecond(1899, 12, 30)) + absl::ToDoubleSeconds(local.subsecond);
    return worksheet_write_number(sheet, row, column, seconds / 86'400, formats->time);
  }

  lxw_worksheet* sheet;
  const Formats* formats;
  absl::TimeZone zone;
  lxw_row_t row = 0;
  lxw_col_t column = 0;
};

// Returns the width to give a column, in characters.
int WidthOf(const Sheet& sheet, size_t column) {
  constexpr int kNumber = 11;
  constexpr int kTime = 19;
  constexpr int kWidest = 90;
  int width = std::max(kNumber, DisplayWidth(sheet.header[column]) + 3);  // With a filter's button.
  for (const std::vector<Datum>& row : sheet.rows) {
    if (const auto* text = std::get_if<std::string>(&row[column])) {
      width = std::max(width, DisplayWidth(*text) + 1);
    } else if (std::holds_alternative<absl::Time>(row[column])) {
      width = std::max(width, kTime);
    }
  }
  return std::min(width, kWidest);
}

lxw_error WriteSheet(const Sheet& sheet, CellWriter cell) {
  if (cell.sheet == nullptr) return LXW_ERROR_MEMORY_MALLOC_FAILED;
  lxw_error first = LXW_NO_ERROR;
  const auto note = [&](lxw_error error) { first = first == LXW_NO_ERROR ? error : first; };
  const auto columns = static_cast<lxw_col_t>(sheet.header.size());
  for (lxw_col_t i = 0; i < columns; ++i) {
    note(worksheet_set_column(cell.sheet, i, i, WidthOf(sheet, i), nullptr));
    note(worksheet_write_string(cell.sheet, 0, i, WorkbookText(sheet.header[i]).c_str(),
                                cell.formats->heading));
  }
  for (const std::vector<Datum>& row : sheet.rows) {
    ++cell.row;
    for (cell.column = 0; cell.column < columns; ++cell.column)
      note(std::visit(cell, row[cell.column]));
  }
  worksheet_freeze_panes(cell.sheet, 1, 1);
  note(worksheet_autofilter(cell.sheet, 0, 0, cell.row, columns - 1));
  return first;
}

}  // namespace

absl::Status WriteWorkbook(const std::string& path, const std::vector<Sheet>& sheets,
                           absl::TimeZone zone) {
  for (const Sheet& sheet : sheets) {
    if (sheet.rows.size() <= kMaxRows) continue;
    return absl::ResourceExhaustedError(absl::StrCat("the sheet ", sheet.name, " would have over ",
                                                     kMaxRows,
                                                     " rows; take less time, or use CSV"));
  }
  lxw_workbook* const workbook = workbook_new(path.c_str());
  if (workbook == nullptr) return absl::ResourceExhaustedError("no memory for a workbook");
  const Formats formats(workbook);
  lxw_error error = LXW_NO_ERROR;
  for (const Sheet& sheet : sheets) {
    if (error != LXW_NO_ERROR) break;
    error =
        WriteSheet(sheet, {workbook_add_worksheet(workbook, sheet.name.c_str()), &formats, zone});
  }
  if (const lxw_error closing = workbook_close(workbook); error == LXW_NO_ERROR) error = closing;
  if (error == LXW_NO_ERROR) return absl::OkStatus();
  return absl::FailedPreconditionError(
      absl::StrCat("cannot write ", path, ": ", lxw_strerror(error)));
}

}  // namespace fabtrack::cli
