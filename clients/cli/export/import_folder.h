// Fills an empty database from a folder that export_folder.h wrote, through the API, so that it
// gives the same figures.

#ifndef FABTRACK_CLIENTS_CLI_EXPORT_IMPORT_FOLDER_H_
#define FABTRACK_CLIENTS_CLI_EXPORT_IMPORT_FOLDER_H_

#include <string>

#include "absl/status/statusor.h"
#include "clients/cpp/client.h"
#include "clients/cpp/patience.h"
#include "fabtrack/v1/import_map.pb.h"
#include "import/destination.h"
#include "import/progress.h"

namespace fabtrack::cli {

struct FolderImportOptions {
  bool dry_run = false;
  importing::ImportDetails details;  // Its files are filled in from the folder.
  Patience patience;
  importing::Progress progress = [](importing::Phase, int64_t) {};
};

// Reads every file, and has the daemon check the plants and events, before it stores anything.
// Returns FAILED_PRECONDITION if the database has an entity or a PM program.
absl::StatusOr<v1::ImportSummary> ImportFolder(const Client& client, const std::string& folder,
                                               FolderImportOptions options);

// Refuses a file that is one of an export's, and lies in its folder. Read by itself, its protected
// text would keep its apostrophes, and the plant and the amendments would be missing.
absl::Status CheckIsNotOfExport(const std::string& path);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_EXPORT_IMPORT_FOLDER_H_
