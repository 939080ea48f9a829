// A daemon's part in a cluster. It keeps the tracker's journal up with the log, stands for election
// when there is no leader, says how far its file has come, and trims the log while it leads.
//
//   Membership membership(etcd, options);
//   membership.Admit(path, log);    // Until it says kReady.
//   tracker = Tracker::Open({.database_path = path, .log = &membership.log()});
//   membership.Start(*tracker);
//   membership.Stop();              // Before the tracker goes.

#ifndef FABTRACK_SERVER_CLUSTER_MEMBERSHIP_H_
#define FABTRACK_SERVER_CLUSTER_MEMBERSHIP_H_

#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <list>
#include <memory>
#include <mutex>
#include <string>

#include "absl/status/statusor.h"
#include "server/base/repeating_task.h"
#include "server/cluster/cluster_view.h"
#include "server/cluster/etcd.h"
#include "server/tracker/tracker.h"

namespace fabtrack::server {

class EtcdLog;
class Registration;

struct MembershipOptions {
  std::string cluster;  // Its name.
  std::string node;
  std::string address;  // Where the other nodes reach this one.
  std::string version;
  int64_t etcd_quota_bytes = int64_t{2} << 30;

  // Called with the epoch once this node leads and takes writes, and with 0 once it no longer does.
  // The calls alternate and never overlap. They may block, but must not call Resign() or Stop().
  std::function<void(Epoch)> on_epoch = [](Epoch) {};
  // Called on any thread when the leader, `quorum` or `failure` of state() has changed.
  std::function<void()> on_change = [] {};
  // If false, it has no threads, and does its duties only when they are called.
  bool background = true;
};

// Thread-safe, once Admit() has said kReady.
class Membership {
 public:
  enum class Admission : uint8_t {
    kReady,
    // The log no longer has all that the file lacks. Replace the file with a backup of a node in
    // state().view that is present and not joining, and call Admit() again, also to renew that
    // view. Trimming waits meanwhile.
    kNeedsCopy,
  };

  struct State {
    ClusterView view;  // The last that could be read. It is read ten times a second.
    // Why etcd could not be read the last time.
    absl::Status quorum = absl::UnavailableError("etcd has not been reached yet");
    // Why this node cannot follow even with a quorum. OUT_OF_RANGE means that it is behind the
    // trimmed log, which the Admit() of a new Membership mends.
    absl::Status failure;
    int64_t etcd_bytes = 0;  // In use.
  };

  // `etcd` must outlive it.
  Membership(Etcd& etcd, MembershipOptions options);
  ~Membership();

  // Checks that the file belongs to the cluster. An empty or missing one is made to, and the
  // cluster is formed if there is none. Only such a file needs etcd: the error is then UNAVAILABLE,
  // and the caller should try again. A file of another cluster, or one with records and of none, is
  // FAILED_PRECONDITION.
  absl::StatusOr<Admission> Admit(const std::string& path, const storage::UpgradeLog& log);

  ReplicatedLog& log();

  // Says how the last copy went. After one that failed, the next Admit() tells the cluster that
  // trimming need not wait for this node.
  void NoteCopy(bool failed) { copy_failed_ = failed; }

  void Start(Tracker& tracker);

  // Resigns, ends the threads, and has `etcd` stop retrying. It does nothing the second time.
  void Stop();

  // Gives way, and does not stand for 3 seconds. Returns whether this node was the leader.
  bool Resign();

  State state() const;

  // The duties, each of which has a thread that repeats it.
  void RenewLease();
  void WatchDisk();
  void ReadView();
  void FollowOrLead();  // Acts on the last view.
  void PublishAndTrim();

 private:
  absl::Status Enter(const storage::ClusterMark& cluster);
  absl::StatusOr<Admission> Announce(Revision last);
  NodeView Describe(Revision synced) const;
  absl::Status Publish();
  absl::Status Trim(int64_t etcd_bytes);
  void Repeat(std::chrono::milliseconds pause, std::function<void()> duty);
  void Note(absl::Status State::* field, const absl::Status& status);
  absl::Status Follow(const ClusterView& view);
  absl::Status Stand(const ClusterView& view);
  absl::Status CheckStillLeads(const State& now) const;
  void StepDown(const absl::Status& reason);

  Etcd* etcd_;
  MembershipOptions options_;
  std::unique_ptr<Registration> registration_;
  std::unique_ptr<EtcdLog> log_;
  Tracker* tracker_ = nullptr;
  std::atomic<bool> copy_failed_ = false;
  std::atomic<bool> joining_ = true;

  std::mutex role_mutex_;  // Held while it follows, stands or steps down.
  Epoch led_ = 0;          // What `on_epoch` was last told.
  Epoch last_won_ = 0;     // It never leads twice in one epoch.
  std::chrono::steady_clock::time_point abstain_until_;

  mutable std::mutex state_mutex_;
  State state_;

  // Only PublishAndTrim() uses these.
  Revision last_synced_ = 0;
  int rounds_stuck_ = 0;
  int rounds_untrimmed_ = 0;
  int64_t compacted_ = 0;  // A revision of etcd.

  bool stopped_ = false;
  std::list<RepeatingTask> duties_;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_CLUSTER_MEMBERSHIP_H_
