// Reads one file's rows into the staging of an import.

#ifndef FABTRACK_IMPORT_STAGE_FILE_H_
#define FABTRACK_IMPORT_STAGE_FILE_H_

#include <cstddef>

#include "absl/status/status.h"
#include "import/event_table.h"
#include "import/progress.h"
#include "import/staging.h"
#include "import/table/file.h"

namespace fabtrack::importing {

// `file_number` is the file's place among the staging's. A fault of one row goes to the staging's
// bad rows; an error is returned only if the file as a whole cannot be read, or has no rows.
absl::Status StageFile(const File& file, size_t file_number, const ReadOptions& options,
                       const Progress& progress, Staging& staging);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_STAGE_FILE_H_
