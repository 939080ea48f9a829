// Tells from the text of a cell alone what kind of value it holds.

#ifndef FABTRACK_IMPORT_SUGGEST_CELL_KIND_H_
#define FABTRACK_IMPORT_SUGGEST_CELL_KIND_H_

#include <string_view>

namespace fabtrack::importing {

enum class CellKind {
  // Nothing, or a spelling of nothing, such as "NULL", "00.00.0000" or a date in 9999.
  kBlank,
  kDateTime,
  // A date alone or at midnight, which is how a database writes a date.
  kDate,
  // A time of day, or a workbook's time past 24 hours, which shows as a date in 1900.
  kClock,
  // A length that cannot be a time of day, such as "36:15:00" or "8 hours".
  kLength,
  kNumber,
  kText,
};

CellKind KindOfCell(std::string_view cell);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_SUGGEST_CELL_KIND_H_
