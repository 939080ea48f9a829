// Checks the `cluster:` part of the daemon's configuration, and reads the files that it names.

#ifndef FABTRACK_SERVER_BASE_CLUSTER_SETTINGS_H_
#define FABTRACK_SERVER_BASE_CLUSTER_SETTINGS_H_

#include "absl/status/statusor.h"
#include "fabtrack/v1/config.pb.h"
#include "server/base/options.h"

namespace fabtrack::server {

// `daemon` has what the other keys gave. A node or a member of etcd beyond loopback needs mutual
// TLS, unless `allow_insecure` is set. An error starts with the path of the key at fault.
absl::StatusOr<ClusterOptions> ToClusterOptions(const v1::DaemonConfig& config,
                                                const DaemonOptions& daemon);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_BASE_CLUSTER_SETTINGS_H_
