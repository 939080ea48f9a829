// Finds the name to record as the author of an amendment, a revocation or a decision on a PM.

#ifndef FABTRACK_CLIENTS_CLI_SUPPORT_AUTHOR_H_
#define FABTRACK_CLIENTS_CLI_SUPPORT_AUTHOR_H_

#include <string>

#include "absl/status/statusor.h"
#include "clients/cli/support/command.h"

namespace fabtrack::cli {

// The --author option. A command that calls Author lists it among its parameters.
Parameter AuthorParameter();

// Returns the value of --author, or else the user's login name, or else the name of the account
// that runs the process. It is a usage error if there is none of the three.
absl::StatusOr<std::string> Author(const Arguments& arguments);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_SUPPORT_AUTHOR_H_
