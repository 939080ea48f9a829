// Spreadsheets keep dates as numbers, which only a cell's format tells from other numbers.

#ifndef FABTRACK_IMPORT_TABLE_CELL_FORMAT_H_
#define FABTRACK_IMPORT_TABLE_CELL_FORMAT_H_

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "absl/time/time.h"

namespace fabtrack::importing {

// The day from which a workbook counts its dates.
enum class DateSystem { k1900, k1904 };

// A spreadsheet's date number as a wall-clock reading (the time at which UTC shows it), to the
// millisecond. Nothing if it is negative or past the year 9999.
std::optional<absl::Time> FromDateNumber(double days, DateSystem system);

struct CellFormat {
  // One of the formats that ECMA-376 numbers.
  static CellFormat BuiltIn(int id);
  // A format code, such as "dd.mm.yyyy hh:mm".
  static CellFormat FromCode(std::string_view code);

  // The text that a CSV export would best have: dates in ISO 8601, numbers in full.
  std::string Show(double number, DateSystem system) const;

  bool has_date = false;
  bool has_clock = false;
  // Of a format such as "0000", with which a name or code keeps its leading zeros.
  size_t least_digits = 0;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_TABLE_CELL_FORMAT_H_
