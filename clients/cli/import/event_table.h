// Finds the table of events in a file, and what has to be known before its first row is read.

#ifndef FABTRACK_CLIENTS_CLI_IMPORT_EVENT_TABLE_H_
#define FABTRACK_CLIENTS_CLI_IMPORT_EVENT_TABLE_H_

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "clients/cli/import/columns.h"
#include "clients/cli/import/table/file.h"
#include "clients/cli/import/table/input_table.h"
#include "clients/cli/import/time_parser.h"
#include "fabtrack/v1/import_map.pb.h"

namespace fabtrack::cli {

struct ReadOptions {
  v1::ImportMap map;
  // Of the times that name none. The map's own `timezone` is not looked at.
  std::optional<absl::TimeZone> zone;
  std::optional<DateOrder> date_order;
  // As in TableOptions.
  std::string encoding;
  std::string sheet;
};

struct EventTable {
  // `file` must outlive the table.
  static absl::StatusOr<EventTable> Open(const File& file, const ReadOptions& options);

  InputTable table;
  Columns columns;
  TimeOptions time_options;
};

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_IMPORT_EVENT_TABLE_H_
