// JSON Lines: one object a line.

#ifndef FABTRACK_IMPORT_TABLE_JSON_LINES_READER_H_
#define FABTRACK_IMPORT_TABLE_JSON_LINES_READER_H_

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "import/table/file.h"
#include "import/table/row_reader.h"

namespace fabtrack::importing {

// Whether the first line that is not blank or a "//" comment starts an object, or an array of them.
absl::StatusOr<bool> LooksLikeJson(const File& file, const std::string& encoding);

// The first row is a header of every key in the file; one within a nested object is "outer.inner".
// Null and a missing key are empty cells. `file` must outlive the reader.
absl::StatusOr<std::unique_ptr<RowReader>> OpenJsonLines(const File& file,
                                                         const std::string& encoding);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_TABLE_JSON_LINES_READER_H_
