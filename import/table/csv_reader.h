// Delimited text, with quoting as in RFC 4180.

#ifndef FABTRACK_IMPORT_TABLE_CSV_READER_H_
#define FABTRACK_IMPORT_TABLE_CSV_READER_H_

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "import/table/file.h"
#include "import/table/row_reader.h"

namespace fabtrack::importing {

// The separator is that of Excel's "sep=" line, or else whichever of tab, semicolon, bar and comma
// splits the first lines most evenly. `file` must outlive the reader.
absl::StatusOr<std::unique_ptr<RowReader>> OpenCsv(const File& file, const std::string& encoding);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_TABLE_CSV_READER_H_
