// Reads JSON Lines, which has one JSON object a line, as a table whose columns are the keys.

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

// Reads the whole file once to learn its keys, and returns a reader whose first row is a header of
// them all. {"labels": {"crew": "B"}} has the column "labels.crew". Null and a missing key are
// empty cells. `file` must outlive the reader.
absl::StatusOr<std::unique_ptr<RowReader>> OpenJsonLines(const File& file,
                                                         const std::string& encoding);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_TABLE_JSON_LINES_READER_H_
