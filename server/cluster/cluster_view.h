// What etcd says of a cluster at one instant: who leads, how far the log reaches, and what each
// node has published of itself.

#ifndef FABTRACK_SERVER_CLUSTER_CLUSTER_VIEW_H_
#define FABTRACK_SERVER_CLUSTER_CLUSTER_VIEW_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/cluster/etcd.h"
#include "server/tracker/replicated_log.h"

namespace fabtrack::server {

// The newest format of entries that this release reads. It must rise with any change that an older
// release could not copy to its journal, such as a new kind of record.
inline constexpr int32_t kLogFormat = 1;

struct NodeView {
  std::string name;
  std::string address;
  std::string version;          // Of its fabtrackd.
  int32_t format = kLogFormat;  // The newest that it reads.
  e10::Revision synced = 0;     // The last revision that it has said is on its disk.
  bool joining = false;         // It has not reached the head since it started.
  bool stalled = false;         // It cannot follow the log, or has not moved for 30 seconds.
  bool present = false;         // Its lease stands, so it was heard from in the last seconds.

  bool operator==(const NodeView&) const = default;
};

struct LeaderView {
  std::string node;
  std::string address;
  Epoch epoch = 0;

  bool operator==(const LeaderView&) const = default;
};

struct ClusterView {
  std::optional<LeaderView> leader;
  Epoch epoch = 0;  // That of the last election.
  e10::Revision head = 0;
  e10::Revision trimmed = 0;    // The log has only what comes after this revision.
  std::vector<NodeView> nodes;  // All that have ever started, by name.
  std::string last_start;       // Changes whenever a node starts or comes back.

  // Null if there is no such node.
  const NodeView* Find(const std::string& node) const;
  // The newest format that this release and all nodes read, which is the one to write.
  int32_t CommonFormat() const;
};

// FAILED_PRECONDITION if etcd does not have that very cluster.
absl::StatusOr<ClusterView> ReadCluster(Etcd& etcd, const storage::ClusterMark& cluster);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_CLUSTER_CLUSTER_VIEW_H_
