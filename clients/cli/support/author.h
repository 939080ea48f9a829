// Who is at the command line, for the records that keep an author.

#ifndef FABTRACK_CLIENTS_CLI_SUPPORT_AUTHOR_H_
#define FABTRACK_CLIENTS_CLI_SUPPORT_AUTHOR_H_

#include <string>

#include "absl/status/statusor.h"
#include "clients/cli/support/command.h"

namespace fabtrack::cli {

Parameter AuthorParameter();
absl::StatusOr<std::string> Author(const Arguments& arguments);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_SUPPORT_AUTHOR_H_
