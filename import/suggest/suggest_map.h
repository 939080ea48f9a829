// Looks at the top of a file, and writes a map file for it that a person can finish.

#ifndef FABTRACK_IMPORT_SUGGEST_SUGGEST_MAP_H_
#define FABTRACK_IMPORT_SUGGEST_SUGGEST_MAP_H_

#include <string>

#include "absl/status/statusor.h"
#include "import/event_table.h"
#include "import/table/file.h"

namespace fabtrack::importing {

// Returns YAML with comments. A choice that the file only hints at comes after a comment that
// starts with "GUESS". What only the user knows comes after one that starts with "QUESTION", and
// has no value, or "?" for a column, so that an import refuses the map until it is answered.
//
// The `map` of `options` is not looked at. It fails only if no table can be read from the file.
absl::StatusOr<std::string> SuggestMap(const File& file, const ReadOptions& options);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_SUGGEST_SUGGEST_MAP_H_
