// One process's hold on a node's name in etcd: what it says of itself, the lease that shows it to
// be present, and the leadership that it may win on that lease.
//
// Each process has a random token. The last to start under a name owns it, and nothing that an
// earlier one sends for that name counts any more. So a late message from before a restart cannot
// claim revisions that the node has lost since.

#ifndef FABTRACK_SERVER_CLUSTER_REGISTRATION_H_
#define FABTRACK_SERVER_CLUSTER_REGISTRATION_H_

#include <atomic>
#include <cstdint>
#include <mutex>
#include <string>

#include "absl/status/statusor.h"
#include "server/cluster/cluster_view.h"
#include "server/cluster/etcd.h"
#include "server/cluster/keys.h"

namespace fabtrack::server {

// Thread-safe.
class Registration {
 public:
  // `etcd` must outlive it.
  Registration(Etcd& etcd, const storage::ClusterMark& cluster, std::string node);

  // The first call that succeeds takes the name. `self.synced` must never fall.
  absl::Status Publish(const NodeView& self);
  bool has_name() const { return named_; }

  // Keeps the node present for 2 more seconds, once it has the name.
  absl::Status Renew();

  // Returns OK, or that it has found the name taken by another process.
  absl::Status CheckOwnsName() const;

  // Tries to become the leader of `epoch`, which must follow the last, and says whether it has.
  // After an error it may yet, and should then resign.
  absl::StatusOr<bool> Stand(Epoch epoch);

  // Ends `epoch` if this node leads in it, even if that was an earlier process.
  absl::Status Resign(Epoch epoch);

  // Shows the node as absent at once.
  absl::Status Withdraw();

 private:
  Etcd::Condition OwnsName() const { return {keys_.Key("owner/", node_), token_}; }
  absl::Status TakeName(const Etcd::Operation& put_self);
  absl::Status ShowPresent(int64_t lease);
  absl::Status TransactAsOwner(Etcd::Transaction transaction);

  Etcd* etcd_;
  const ClusterKeys keys_;
  const std::string node_;
  const std::string token_ = RandomId();
  std::atomic<bool> named_ = false;
  std::atomic<bool> displaced_ = false;
  std::mutex renewal_mutex_;
  std::atomic<int64_t> lease_ = 0;  // 0 while the node is not known to be present.
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_CLUSTER_REGISTRATION_H_
