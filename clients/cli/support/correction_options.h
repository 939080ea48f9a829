// The options that every command which corrects or revokes has in common.

#ifndef FABTRACK_CLIENTS_CLI_SUPPORT_CORRECTION_OPTIONS_H_
#define FABTRACK_CLIENTS_CLI_SUPPORT_CORRECTION_OPTIONS_H_

#include <vector>

#include "absl/status/status.h"
#include "clients/cli/support/author.h"
#include "clients/cli/support/command.h"
#include "core/base/status_macros.h"

namespace fabtrack::cli {

// Returns a command's own parameters, `others`, followed by --why, --author and --dry-run.
inline std::vector<Parameter> WithCorrectionOptions(std::vector<Parameter> others) {
  others.insert(
      others.end(),
      {{.name = "--why",
        .value_name = "TEXT",
        .help = "The grounds, for the audit listing; required unless --dry-run",
        .field = "grounds"},
       AuthorParameter(),
       {"--dry-run", "", "Show the failures and downtime before and after, but change nothing"}});
  return others;
}

// Sets the `author`, `grounds` and `validate_only` of `request` from those options.
template <class Request>
absl::Status ParseCorrectionOptions(const Arguments& arguments, Request& request) {
  request.set_validate_only(arguments.Has("--dry-run"));
  if (!arguments.Has("--why") && !request.validate_only()) return UsageError("--why is required");
  request.set_grounds(arguments.Get("--why"));
  ASSIGN_OR_RETURN(*request.mutable_author(), Author(arguments));
  return absl::OkStatus();
}

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_SUPPORT_CORRECTION_OPTIONS_H_
