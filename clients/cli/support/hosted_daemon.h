// The --db mode: the daemon's services inside the command line's own process. Commands still see
// only the API.

#ifndef FABTRACK_CLIENTS_CLI_SUPPORT_HOSTED_DAEMON_H_
#define FABTRACK_CLIENTS_CLI_SUPPORT_HOSTED_DAEMON_H_

#include <string>

#include "absl/status/statusor.h"
#include "clients/cpp/client.h"

namespace fabtrack::cli {

// What to do if the file of --db does not exist. Only a command that brings data should create it:
// for any other, a mistyped name would look like an empty plant.
enum class IfMissing {
  kRefuse,
  kCreate,
  kActAsEmpty,  // For the dry run of a command that would create it. Leaves no file behind.
};

// Opens no port. The services stop, and the file is closed, with the last copy of the client.
absl::StatusOr<Client> HostDaemon(const std::string& database, IfMissing if_missing);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_SUPPORT_HOSTED_DAEMON_H_
