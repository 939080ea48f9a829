// A daemon's life in a cluster. The node has its file admitted, by way of a copy of another node's
// if need be, and keeps trying while etcd is away. It then has workers that fit its role, and makes
// new ones at each change. If it falls behind etcd's trimmed log, it closes the file and joins
// anew.

#ifndef FABTRACK_SERVER_NODE_NODE_H_
#define FABTRACK_SERVER_NODE_NODE_H_

#include <chrono>
#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/meters.h"
#include "server/base/options.h"
#include "server/base/repeating_task.h"
#include "server/cluster/etcd_client.h"
#include "server/cluster/membership.h"
#include "server/node/catch_up_timer.h"
#include "server/node/open_database.h"
#include "server/node/peers.h"
#include "server/node/workers.h"
#include "server/services/cluster.h"

namespace fabtrack::server {

// Thread-safe.
class Node : public ClusterControl {
 public:
  // A stretch of time in which the node has one role. Its parts live as long as someone holds it,
  // and closing the file waits for that, so it must not be held while waiting for a client.
  struct Term {
    int64_t number = 0;   // Counts the node's terms.
    int64_t opening = 0;  // Counts the times that the node has opened its file.
    Tracker* tracker = nullptr;
    Membership* membership = nullptr;
    std::unique_ptr<Workers> workers;

    bool leads() const { return workers->epoch() != 0 && workers->epoch() == tracker->epoch(); }
  };

  // `options` must have a cluster. `on_change` is called on any thread when the histories, a job,
  // the node's role or its health may have changed. `meters` must outlive the node.
  Node(DaemonOptions options, Meters& meters, std::function<void()> on_change);
  Node(const Node&) = delete;
  Node& operator=(const Node&) = delete;
  ~Node() override { Stop(); }

  // `port` is the one that gRPC listens on. It fails only for what waiting cannot mend, such as a
  // file of another cluster. Otherwise it returns within seconds, whether or not it has joined.
  absl::Status Start(int port);
  // Resigns and closes the file, once the handlers that are under way have returned.
  void Stop();

  // Uses the certificates in `options` for new connections to etcd and to the other nodes.
  void ReplaceTls(const DaemonOptions& options);

  // UNAVAILABLE, with the reason, while the node has no open file.
  absl::StatusOr<std::shared_ptr<const Term>> CurrentTerm() const;
  // OK if the node reaches a quorum, can follow, and is nearly current.
  absl::Status health() const;
  Peers& peers() { return peers_; }

  const std::string& node() const override { return cluster_.node; }
  v1::GetClusterResponse Describe() const override;
  absl::Status Resign() override;

 private:
  // Only Start(), then the supervising thread, and then Stop() call the methods from here to
  // Close().
  void Supervise(const std::stop_token& stop);
  // Returns false if the file must first be replaced by a copy.
  absl::StatusOr<bool> TryToOpen();
  absl::Status CopyFile(const std::stop_token& stop);
  void NoteProgress();
  void ReportHealth();
  // Destroys the ended terms that nobody holds, and returns whether none is left.
  bool ClearEndedTerms();
  void Close(absl::Status reason);

  void BeginTerm(Epoch epoch);
  // These two need `mutex_`.
  void EndTerm();
  absl::Status HealthNow() const;

  const DaemonOptions options_;
  const ClusterOptions cluster_;
  Meters* meters_;
  const std::function<void()> on_change_;
  Peers peers_;
  std::string address_;
  size_t copies_tried_ = 0;
  std::optional<absl::Status> reported_health_;

  // The callers of the methods above may read these three pointers without `mutex_`, as they alone
  // change them. The members of a term may too, as the pointers stand while there is one.
  mutable std::mutex mutex_;
  std::unique_ptr<EtcdClient> etcd_;
  std::unique_ptr<Membership> membership_;
  std::unique_ptr<OpenDatabase> database_;
  TlsMaterial etcd_tls_;
  std::shared_ptr<Term> term_;
  std::vector<std::shared_ptr<Term>> ended_terms_;
  int64_t term_count_ = 0;
  int64_t opening_count_ = 0;
  absl::Status why_closed_;  // Why there is no term.
  CatchUpTimer catch_up_;

  std::optional<RepeatingTask> supervisor_;
};

// Returns UNAVAILABLE, in words for a caller, if `state` says that `node` reaches no quorum.
absl::Status CheckQuorum(const std::string& node, const Membership::State& state);
// The same, and also if the node cannot copy the log to its file.
absl::Status CheckFollows(const std::string& node, const Membership::State& state);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_NODE_NODE_H_
