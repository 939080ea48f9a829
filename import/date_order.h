// Finds out whether a file writes the day or the month first. 03/04/2024 could be either, but one
// date such as 25/04/2024 settles it for the whole file.

#ifndef FABTRACK_IMPORT_DATE_ORDER_H_
#define FABTRACK_IMPORT_DATE_ORDER_H_

#include <optional>

#include "absl/status/statusor.h"
#include "import/columns.h"
#include "import/table/input_table.h"
#include "import/time_parser.h"

namespace fabtrack::importing {

// Reads the start and end columns of `table`, which should be at its first row, and rewinds it.
// Returns nullopt if no date shows the order, or if the first 100 rows have no date that needs it.
//
// It fails if two dates show opposite orders. It also fails for a workbook that mixes such dates,
// as text, with unambiguous ones, since the spreadsheet may have swapped days and months.
absl::StatusOr<std::optional<DateOrder>> ProveDateOrder(InputTable& table, const Columns& columns);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_DATE_ORDER_H_
