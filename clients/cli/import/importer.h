// Imports files in three passes: read and sort all rows, have the daemon check them, and only then
// store those that are new.

#ifndef FABTRACK_CLIENTS_CLI_IMPORT_IMPORTER_H_
#define FABTRACK_CLIENTS_CLI_IMPORT_IMPORTER_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "clients/cli/import/event_table.h"
#include "clients/cli/import/progress.h"
#include "clients/cpp/client.h"
#include "clients/cpp/patience.h"
#include "fabtrack/v1/import_map.pb.h"

namespace fabtrack::cli {

struct ImportOptions {
  ReadOptions read;
  Patience patience;
  bool dry_run = false;
  bool skip_bad_rows = false;
};

// A path of "-" is standard input. After an error nothing is stored, unless it says otherwise.
absl::StatusOr<v1::ImportSummary> Import(const Client& client,
                                         const std::vector<std::string>& paths,
                                         const ImportOptions& options, const Progress& progress);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_IMPORT_IMPORTER_H_
