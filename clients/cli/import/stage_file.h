// Reads one file's rows into the staging of an import.

#ifndef FABTRACK_CLIENTS_CLI_IMPORT_STAGE_FILE_H_
#define FABTRACK_CLIENTS_CLI_IMPORT_STAGE_FILE_H_

#include <cstddef>

#include "absl/status/status.h"
#include "clients/cli/import/event_table.h"
#include "clients/cli/import/progress.h"
#include "clients/cli/import/staging.h"
#include "clients/cli/import/table/file.h"

namespace fabtrack::cli {

// `file_number` is the file's place among the staging's. A fault of one row goes to the staging's
// bad rows; an error is returned only if the file as a whole cannot be read, or has no rows.
absl::Status StageFile(const File& file, size_t file_number, const ReadOptions& options,
                       const Progress& progress, Staging& staging);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_IMPORT_STAGE_FILE_H_
