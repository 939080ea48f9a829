// Writes all that a database's figures rest on into a folder of YAML and CSV files, through the
// API. import_folder.h reads it back.

#ifndef FABTRACK_CLIENTS_CLI_EXPORT_EXPORT_FOLDER_H_
#define FABTRACK_CLIENTS_CLI_EXPORT_EXPORT_FOLDER_H_

#include <cstdint>
#include <string>

#include "absl/status/statusor.h"
#include "clients/cpp/client.h"
#include "fabtrack/v1/export.pb.h"

namespace fabtrack::cli {

struct ExportResult {
  v1::ExportManifest manifest;
  // Whether anything was stored during the export. The folder may then have only some of that.
  bool overtaken = false;
  // The events, readings and WIP levels from before 1971. Version 0.1 stored such times, but an
  // import now refuses them.
  int64_t items_too_early = 0;
};

// `folder` is created, or must be empty. An error leaves no file behind. Returns ABORTED if a
// correction is made meanwhile, since the files would then be of no one state of the database.
absl::StatusOr<ExportResult> ExportFolder(const Client& client, const std::string& folder);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_EXPORT_EXPORT_FOLDER_H_
