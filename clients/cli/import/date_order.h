// Whether the dates of a file have the day or the month first.

#ifndef FABTRACK_CLIENTS_CLI_IMPORT_DATE_ORDER_H_
#define FABTRACK_CLIENTS_CLI_IMPORT_DATE_ORDER_H_

#include <optional>

#include "absl/status/statusor.h"
#include "clients/cli/import/columns.h"
#include "clients/cli/import/table/input_table.h"
#include "clients/cli/import/time_parser.h"

namespace fabtrack::cli {

// None if no date shows it. It leaves `table` at its first row.
absl::StatusOr<std::optional<DateOrder>> ProveDateOrder(InputTable& table, const Columns& columns);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_IMPORT_DATE_ORDER_H_
