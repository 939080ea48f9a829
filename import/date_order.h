// Whether the dates of a file have the day or the month first.

#ifndef FABTRACK_IMPORT_DATE_ORDER_H_
#define FABTRACK_IMPORT_DATE_ORDER_H_

#include <optional>

#include "absl/status/statusor.h"
#include "import/columns.h"
#include "import/table/input_table.h"
#include "import/time_parser.h"

namespace fabtrack::importing {

// None if no date shows it. It leaves `table` at its first row.
absl::StatusOr<std::optional<DateOrder>> ProveDateOrder(InputTable& table, const Columns& columns);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_DATE_ORDER_H_
