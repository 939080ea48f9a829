// The first phase of an import: reading the rows of one file into the Staging, where the rows of
// all files wait to be checked and sent.

#ifndef FABTRACK_IMPORT_STAGE_FILE_H_
#define FABTRACK_IMPORT_STAGE_FILE_H_

#include <cstddef>

#include "absl/status/status.h"
#include "import/event_table.h"
#include "import/progress.h"
#include "import/staging.h"
#include "import/table/file.h"

namespace fabtrack::importing {

// Adds the good rows of `file` to `staging.records` and the others to `staging.bad_rows`.
// `file_number` is the file's index among the names that `staging` was made with.
//
// A bad row is not an error. An error means that the file as a whole cannot be used, as when it is
// unreadable, has no rows, or has only rows to skip. `staging` may then hold some of its rows.
absl::Status StageFile(const File& file, size_t file_number, const ReadOptions& options,
                       const Progress& progress, Staging& staging);

// Adds the entities of `staging.coverage`, which need have no row. Call it once, after the files.
absl::Status StageCoveredEntities(Staging& staging);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_STAGE_FILE_H_
