// The options that say who runs an import, why, and which earlier import it replaces.

#ifndef FABTRACK_CLIENTS_CLI_SUPPORT_IMPORT_OPTIONS_H_
#define FABTRACK_CLIENTS_CLI_SUPPORT_IMPORT_OPTIONS_H_

#include <vector>

#include "absl/status/statusor.h"
#include "clients/cli/support/command.h"
#include "clients/cli/support/hosted_daemon.h"
#include "import/destination.h"

namespace fabtrack::cli {

// Returns a command's own parameters, `others`, followed by --replace, --why and --author.
std::vector<Parameter> WithImportDetails(std::vector<Parameter> others);

// Reads those options. The files are left for the caller to add.
absl::StatusOr<importing::ImportDetails> ParseImportDetails(const Arguments& arguments);

// What an import does about a --db file that does not exist, given its --dry-run and --replace.
IfMissing IfMissingForImport(const Arguments& arguments);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_SUPPORT_IMPORT_OPTIONS_H_
