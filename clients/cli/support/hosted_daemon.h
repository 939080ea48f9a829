// Runs the daemon's services inside the command line's own process, as --db asks. A command talks
// to them through an ordinary Client, so it works the same with or without a separate daemon.

#ifndef FABTRACK_CLIENTS_CLI_SUPPORT_HOSTED_DAEMON_H_
#define FABTRACK_CLIENTS_CLI_SUPPORT_HOSTED_DAEMON_H_

#include <functional>
#include <string>

#include "absl/status/statusor.h"
#include "clients/cpp/client.h"

namespace fabtrack::cli {

// What to do if the file of --db does not exist. Only a command that brings data should create it:
// for any other, a mistyped name would look like an empty plant.
enum class IfMissing {
  // Fail with an error.
  kRefuse,
  kCreate,
  // Work on a temporary, empty database, as for the dry run of a command that would create the
  // file. No file is left behind.
  kActAsEmpty,
};

// Starts the services on the file `database` and returns a client of them. No port is opened, and
// logging is turned off for the whole process. The services stop, and the file is closed, when the
// last copy of the client is destroyed. `tell` gets lines for the user if the file must be
// upgraded.
absl::StatusOr<Client> HostDaemon(const std::string& database, IfMissing if_missing,
                                  const std::function<void(const std::string&)>& tell);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_SUPPORT_HOSTED_DAEMON_H_
