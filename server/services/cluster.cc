#include "server/services/cluster.h"

#include <algorithm>

#include "core/base/status_macros.h"
#include "core/base/text.h"

namespace fabtrack::server {

absl::Status GetCluster(const Call& call, const v1::GetClusterRequest& /*request*/,
                        v1::GetClusterResponse& response) {
  if (call.cluster != nullptr) response = call.cluster->Describe();
  return absl::OkStatus();
}

absl::Status ResignLeader(const Call& call, const v1::ResignLeaderRequest& request,
                          v1::ResignLeaderResponse& response) {
  if (call.cluster == nullptr) {
    return absl::FailedPreconditionError("this daemon is not in a cluster");
  }
  if (!request.node().empty() && request.node() != call.cluster->node()) {
    const v1::GetClusterResponse cluster = call.cluster->Describe();
    const auto is_named = [&](const v1::ClusterNode& node) {
      return node.name() == request.node();
    };
    if (std::any_of(cluster.nodes().begin(), cluster.nodes().end(), is_named))
      return absl::OkStatus();
    return absl::NotFoundError("node: the cluster has no node " + Quote(request.node()));
  }
  RETURN_IF_ERROR(call.cluster->Resign());
  response.set_node(call.cluster->node());
  return absl::OkStatus();
}

}  // namespace fabtrack::server
