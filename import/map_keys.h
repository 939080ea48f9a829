// Checks that the keys of a map file fit one another, and finds those that do nothing for a file.

#ifndef FABTRACK_IMPORT_MAP_KEYS_H_
#define FABTRACK_IMPORT_MAP_KEYS_H_

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "fabtrack/v1/import_map.pb.h"
#include "import/columns.h"
#include "import/row_parser.h"

namespace fabtrack::importing {

// Checks `duration_unit` and `alarms`. An error starts with the path of the field.
absl::Status CheckMapKeys(const v1::ImportMap& map);

// Returns a warning for each key that had no effect on a table with these columns, all of whose
// rows `parser` has parsed, and for each key that the table's shape calls for and the map lacks.
std::vector<std::string> WarningsOfMapKeys(const v1::ImportMap& map, const Columns& columns,
                                           const RowParser& parser);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_MAP_KEYS_H_
