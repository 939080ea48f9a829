// Turns the numbers in a workbook's cells into text. Spreadsheets keep a date as a count of days,
// and only the cell's format tells it from other numbers: with a date format, 45355.5625 means
// 2024-03-04 13:30.

#ifndef FABTRACK_IMPORT_TABLE_CELL_FORMAT_H_
#define FABTRACK_IMPORT_TABLE_CELL_FORMAT_H_

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "absl/time/time.h"

namespace fabtrack::importing {

// The year from which a workbook counts its days. Most use 1900.
enum class DateSystem { k1900, k1904 };

// Converts a count of days to a time, rounded to the millisecond. Spreadsheets know no zones, so
// read the result in UTC to get the date and time that the cell shows. Returns nullopt if `days` is
// NaN, negative, or after the end of the year 9999.
std::optional<absl::Time> FromDateNumber(double days, DateSystem system);

struct CellFormat {
  // Returns a format that the xlsx standard, ECMA-376, defines by number; 14, for example, is a
  // date. An unknown `id` gives the format of a plain number.
  static CellFormat BuiltIn(int id);

  // Returns the format that a workbook spells out as a code, such as "dd.mm.yyyy hh:mm".
  static CellFormat FromCode(std::string_view code);

  // Returns the text of a cell that has this format and holds `number`. Dates and times come in ISO
  // 8601 and other numbers in full, however the spreadsheet would display them. A time past 24
  // hours, which it may display as a date in 1900, comes as in "26:15:00".
  std::string Show(double number, DateSystem system) const;

  bool has_date = false;
  bool has_clock = false;
  // The width to pad to with zeros. It is 4 for the format "0000", with which a name or code such
  // as 0042 keeps its leading zeros, and 0 for a format that is not all zeros.
  size_t least_digits = 0;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_TABLE_CELL_FORMAT_H_
