// The handlers of ClusterService, which shows a cluster and has its leader resign.

#ifndef FABTRACK_SERVER_SERVICES_CLUSTER_H_
#define FABTRACK_SERVER_SERVICES_CLUSTER_H_

#include <string>

#include "fabtrack/v1/cluster.pb.h"
#include "server/services/call.h"

namespace fabtrack::server {

// What handlers may ask of the node that they run on. Thread-safe.
class ClusterControl {
 public:
  virtual ~ClusterControl() = default;

  // The node's own name.
  virtual const std::string& node() const = 0;
  // Gives what the node last learned, and does not wait.
  virtual v1::GetClusterResponse Describe() const = 0;
  // Gives way to another node, if this one leads and there is one that could.
  virtual absl::Status Resign() = 0;
};

absl::Status GetCluster(const Call& call, const v1::GetClusterRequest& request,
                        v1::GetClusterResponse& response);
absl::Status ResignLeader(const Call& call, const v1::ResignLeaderRequest& request,
                          v1::ResignLeaderResponse& response);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_CLUSTER_H_
