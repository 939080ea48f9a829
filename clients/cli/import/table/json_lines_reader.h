// JSON Lines: one object a line.

#ifndef FABTRACK_CLIENTS_CLI_IMPORT_TABLE_JSON_LINES_READER_H_
#define FABTRACK_CLIENTS_CLI_IMPORT_TABLE_JSON_LINES_READER_H_

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "clients/cli/import/table/file.h"
#include "clients/cli/import/table/row_reader.h"

namespace fabtrack::cli {

// Whether the first line that is not blank or a "//" comment starts an object, or an array of them.
absl::StatusOr<bool> LooksLikeJson(const File& file, const std::string& encoding);

// The first row is a header of every key in the file; one within a nested object is "outer.inner".
// Null and a missing key are empty cells. `file` must outlive the reader.
absl::StatusOr<std::unique_ptr<RowReader>> OpenJsonLines(const File& file,
                                                         const std::string& encoding);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_IMPORT_TABLE_JSON_LINES_READER_H_
