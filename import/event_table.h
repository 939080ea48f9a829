// Opens a file as a table of events. It settles what has to be known before the first row is
// parsed: where the header is, which column holds what, and how to read the times.

#ifndef FABTRACK_IMPORT_EVENT_TABLE_H_
#define FABTRACK_IMPORT_EVENT_TABLE_H_

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "absl/time/time.h"
#include "fabtrack/v1/import_map.pb.h"
#include "import/columns.h"
#include "import/length_parser.h"
#include "import/table/file.h"
#include "import/table/input_table.h"
#include "import/time_parser.h"

namespace fabtrack::importing {

// What the user has said about how to read the files.
struct ReadOptions {
  // The content of the map file (--map), which gives a site's own columns, state words and time
  // format. It is empty if there is no map file.
  v1::ImportMap map;
  // The zone of times that name none; if absent, such times are errors. The map's own `timezone` is
  // not looked at, so the caller must load it into this field.
  std::optional<absl::TimeZone> zone;
  // The value of --date-order. If absent, the file's own dates have to show their order.
  std::optional<DateOrder> date_order;
  // The values of --encoding and --sheet. Each is empty to have it detected.
  std::string encoding;
  std::string sheet;
  // The value of --entity: the entity of all rows, for files with no such column. It may be empty.
  std::string entity;
};

// Returns `refusal`, which is about the shape of a file, with a line that offers --suggest-map.
std::string OfferingAMap(absl::string_view refusal);

struct EventTable {
  // Leaves `table` at its first row of data. Fails if the file has no table with the columns that
  // events need, or if its dates disagree on their order. `file` must outlive the result.
  static absl::StatusOr<EventTable> Open(const File& file, const ReadOptions& options);

  InputTable table;
  Columns columns;
  TimeOptions time_options;
  // It is of use only if `columns` has a duration.
  LengthParser lengths;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_EVENT_TABLE_H_
