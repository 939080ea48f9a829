// The subcommands of `fabtrack cluster` that work on a database file or on etcd itself, since no
// daemon runs then to be asked.

#ifndef FABTRACK_CLIENTS_CLI_COMMANDS_CLUSTER_FILE_H_
#define FABTRACK_CLIENTS_CLI_COMMANDS_CLUSTER_FILE_H_

#include "absl/status/status.h"
#include "clients/cli/support/command.h"

namespace fabtrack::cli {

Command ClusterInitCommand();
Command ClusterDetachCommand();
Command ClusterForgetCommand();

// `cluster status` with --db: says which cluster the file belongs to, and where its journal ends.
absl::Status ShowClusterOfFile(const Arguments& arguments, Context& context);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_COMMANDS_CLUSTER_FILE_H_
