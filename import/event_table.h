// Finds the table of events in a file, and what has to be known before its first row is read.

#ifndef FABTRACK_IMPORT_EVENT_TABLE_H_
#define FABTRACK_IMPORT_EVENT_TABLE_H_

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "fabtrack/v1/import_map.pb.h"
#include "import/columns.h"
#include "import/table/file.h"
#include "import/table/input_table.h"
#include "import/time_parser.h"

namespace fabtrack::importing {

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

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_EVENT_TABLE_H_
