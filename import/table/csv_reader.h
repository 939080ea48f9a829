// Reads the rows of CSV, TSV and similar text. Quoting is as in RFC 4180, so a quoted cell may hold
// separators, doubled quotes and line ends.

#ifndef FABTRACK_IMPORT_TABLE_CSV_READER_H_
#define FABTRACK_IMPORT_TABLE_CSV_READER_H_

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "import/table/file.h"
#include "import/table/row_reader.h"

namespace fabtrack::importing {

// Returns a reader of `file`, which must outlive it. `encoding` is a name that iconv knows.
//
// The separator is the one that a first line such as "sep=;" declares, as Excel allows. Otherwise
// it is whichever of tab, semicolon, bar and comma splits the first lines most evenly.
absl::StatusOr<std::unique_ptr<RowReader>> OpenCsv(const File& file, const std::string& encoding);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_TABLE_CSV_READER_H_
