// Words the state of a cluster for `fabtrack cluster status`. Each function also takes the empty
// answer of a single daemon.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_CLUSTER_STATUS_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_CLUSTER_STATUS_H_

#include <ostream>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "fabtrack/v1/cluster.pb.h"

namespace fabtrack::cli {

void WriteClusterStatus(const v1::GetClusterResponse& cluster, std::ostream& out, bool colour);

// What needs attention, though writes may go on.
std::vector<std::string> ClusterWarnings(const v1::GetClusterResponse& cluster);

// Returns UNAVAILABLE if the node that answered has no quorum, or knows of no leader.
absl::Status CheckClusterTakesWrites(const v1::GetClusterResponse& cluster);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_CLUSTER_STATUS_H_
