#include "server/cluster/membership.h"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <thread>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "server/cluster/etcd_log.h"
#include "server/cluster/formation.h"
#include "server/cluster/registration.h"
#include "server/cluster/trimming.h"

namespace fabtrack::server {
namespace {

// etcd is asked and not watched, since some of its releases lose events. A reader that needs the
// latest entries does not wait for this; it fetches them itself.
constexpr std::chrono::milliseconds kViewPause(100);
constexpr std::chrono::milliseconds kRolePause(25);
constexpr std::chrono::milliseconds kPauseAfterFailure(500);
constexpr std::chrono::milliseconds kLeasePause(400);
constexpr std::chrono::milliseconds kPublishPause(250);
constexpr std::chrono::seconds kAbstention(3);
constexpr std::chrono::seconds kPatienceWithDisk(5);

// These count rounds of PublishAndTrim().
constexpr int kRoundsUntilStalled = 120;
constexpr int kRoundsBetweenTrims = 8;

// These divide etcd's quota. Past the first share it trims in every round, and past the second it
// leaves absent nodes behind.
constexpr int64_t kEagerShare = 32;
constexpr int64_t kBudgetShare = 8;

absl::Status CheckFileFits(const FileStanding& file, const std::string& cluster) {
  if (file.cluster && file.cluster->name != cluster) {
    return absl::FailedPreconditionError(absl::StrCat(
        "it belongs to the cluster ", Quote(file.cluster->name), ", not to ", Quote(cluster)));
  }
  if (file.cluster || file.last == 0) return absl::OkStatus();
  return absl::FailedPreconditionError(
      "it has records but belongs to no cluster; run `fabtrack cluster init` to start one from it, "
      "or move it away to join one");
}

}  // namespace

Membership::Membership(Etcd& etcd, MembershipOptions options)
    : etcd_(&etcd), options_(std::move(options)) {}

Membership::~Membership() { Stop(); }

absl::StatusOr<Membership::Admission> Membership::Admit(const std::string& path,
                                                        const storage::UpgradeLog& log) {
  ASSIGN_OR_RETURN(const FileStanding file, InspectFile(path, log));
  RETURN_IF_ERROR(At(path, CheckFileFits(file, options_.cluster)));
  storage::ClusterMark cluster = file.cluster.value_or(storage::ClusterMark());
  if (!file.cluster) {
    ASSIGN_OR_RETURN(cluster, FindOrFormCluster(*etcd_, options_.cluster));
  }
  RETURN_IF_ERROR(At(path, Enter(cluster)));
  absl::StatusOr<Admission> admission = Announce(file.last);
  if (file.cluster && absl::IsUnavailable(admission.status())) return Admission::kReady;
  RETURN_IF_ERROR(admission.status());
  if (!file.cluster && *admission == Admission::kReady) RETURN_IF_ERROR(MarkFile(path, cluster));
  return admission;
}

ReplicatedLog& Membership::log() { return *log_; }

void Membership::Start(Tracker& tracker) {
  tracker_ = &tracker;
  Repeat(kLeasePause, [this] { WatchDisk(); });
  Repeat(kViewPause, [this] { ReadView(); });
  Repeat(kRolePause, [this] {
    FollowOrLead();
    if (!state().failure.ok()) std::this_thread::sleep_for(kPauseAfterFailure);
  });
  Repeat(kPublishPause, [this] { PublishAndTrim(); });
}

void Membership::Stop() {
  if (std::exchange(stopped_, true)) return;
  etcd_->StopRetrying();
  duties_.clear();
  Resign();
  if (registration_ != nullptr) registration_->Withdraw().IgnoreError();  // Or its lease ends.
}

bool Membership::Resign() {
  const std::lock_guard lock(role_mutex_);
  if (led_ == 0) return false;
  StepDown(absl::CancelledError("it resigns"));
  abstain_until_ = std::chrono::steady_clock::now() + kAbstention;
  return true;
}

Membership::State Membership::state() const {
  const std::lock_guard lock(state_mutex_);
  return state_;
}

// What makes it fail shows in the view. A node that hears nothing from etcd may still be heard, and
// must not keep its lease then.
void Membership::RenewLease() {
  if (state().quorum.ok()) registration_->Renew().IgnoreError();
}

// A leader whose disk hangs would otherwise keep its lease, and all writers waiting. It steps down
// as soon as it sees that the epoch has ended.
void Membership::WatchDisk() {
  const Epoch epoch = tracker_->epoch();
  if (epoch == 0 || tracker_->time_waited_for_disk() < kPatienceWithDisk) return;
  spdlog::error("a write has waited {} s for the disk, so this node resigns",
                kPatienceWithDisk.count());
  registration_->Resign(epoch).IgnoreError();  // The next round tries again.
}

void Membership::ReadView() {
  absl::StatusOr<ClusterView> view = ReadCluster(*etcd_, log_->cluster());
  const absl::Status status = view.status();
  bool new_leader = false;
  if (view.ok()) {
    log_->UseFormat(view->CommonFormat());
    const std::lock_guard lock(state_mutex_);
    new_leader = view->leader != state_.view.leader;
    state_.view = *std::move(view);
  }
  Note(&State::quorum, status);
  if (new_leader) options_.on_change();
}

void Membership::FollowOrLead() {
  const std::lock_guard lock(role_mutex_);
  const State now = state();
  if (led_ != 0) {
    const absl::Status reason = CheckStillLeads(now);
    if (!reason.ok()) StepDown(reason);
    return;
  }
  if (!now.quorum.ok()) return;
  const absl::Status status = Follow(now.view);
  if (!absl::IsUnavailable(status)) Note(&State::failure, status);
}

void Membership::PublishAndTrim() {
  if (!state().quorum.ok()) return;
  absl::Status status = Publish();
  if (const absl::StatusOr<int64_t> bytes = etcd_->BytesInUse(); bytes.ok()) {
    log_->NoteBytesInUse(*bytes);
    {
      const std::lock_guard lock(state_mutex_);
      state_.etcd_bytes = *bytes;
    }
    status.Update(Trim(*bytes));
  }
  if (!status.ok()) spdlog::debug("the log's upkeep must wait: {}", std::string(status.message()));
}

absl::Status Membership::Enter(const storage::ClusterMark& cluster) {
  if (log_ != nullptr) {
    if (log_->cluster() == cluster) return absl::OkStatus();
    return absl::FailedPreconditionError(
        "the cluster was made anew while this node joined; restart it");
  }
  log_ = std::make_unique<EtcdLog>(*etcd_, cluster, options_.node, options_.etcd_quota_bytes);
  registration_ = std::make_unique<Registration>(*etcd_, cluster, options_.node);
  Repeat(kLeasePause, [this] { RenewLease(); });
  return absl::OkStatus();
}

// Once the node is present, trimming waits for it, so the view is read after that.
absl::StatusOr<Membership::Admission> Membership::Announce(Revision last) {
  RETURN_IF_ERROR(registration_->Publish(Describe(last)));
  RETURN_IF_ERROR(registration_->Renew());
  ReadView();
  const State now = state();
  RETURN_IF_ERROR(now.quorum);
  return last < now.view.trimmed ? Admission::kNeedsCopy : Admission::kReady;
}

NodeView Membership::Describe(Revision synced) const {
  return {.name = options_.node,
          .address = options_.address,
          .version = options_.version,
          .synced = synced,
          .joining = joining_,
          .stalled = copy_failed_};
}

absl::Status Membership::Publish() {
  const State now = state();
  NodeView self = Describe(tracker_->position().acked);
  const bool moved = std::exchange(last_synced_, self.synced) != self.synced;
  rounds_stuck_ =
      moved || self.synced >= now.view.head ? 0 : std::min(rounds_stuck_ + 1, kRoundsUntilStalled);
  self.stalled = !now.failure.ok() || rounds_stuck_ == kRoundsUntilStalled;
  // What an earlier process has left may look the same, but the name must be taken from it.
  if (const NodeView* const published = now.view.Find(options_.node);
      published != nullptr && registration_->has_name()) {
    self.present = published->present;
    if (self == *published) return absl::OkStatus();
  }
  return registration_->Publish(self);
}

absl::Status Membership::Trim(int64_t etcd_bytes) {
  const Epoch epoch = tracker_->epoch();
  const int64_t quota = options_.etcd_quota_bytes;
  if (epoch == 0) return absl::OkStatus();
  if (++rounds_untrimmed_ < kRoundsBetweenTrims && etcd_bytes < quota / kEagerShare) {
    return absl::OkStatus();
  }
  rounds_untrimmed_ = 0;
  ASSIGN_OR_RETURN(const int64_t revision,
                   TrimLog(*etcd_, *log_, options_.node, epoch, etcd_bytes > quota / kBudgetShare));
  if (revision == compacted_) return absl::OkStatus();
  RETURN_IF_ERROR(etcd_->Compact(revision));
  compacted_ = revision;
  return absl::OkStatus();
}

void Membership::Repeat(std::chrono::milliseconds pause, std::function<void()> duty) {
  if (!options_.background) return;
  duties_.emplace_back(pause, [run = std::move(duty)](const std::stop_token&) { run(); });
}

void Membership::Note(absl::Status State::* field, const absl::Status& status) {
  absl::Status before;
  {
    const std::lock_guard lock(state_mutex_);
    before = std::exchange(state_.*field, status);
  }
  if (before.code() == status.code()) return;
  if (status.ok()) {
    spdlog::info("this node {}",
                 field == &State::quorum ? "reaches a quorum of etcd" : "follows the log again");
  } else {
    spdlog::error("{}", std::string(status.message()));
  }
  options_.on_change();
}

absl::Status Membership::Follow(const ClusterView& view) {
  RETURN_IF_ERROR(registration_->CheckOwnsName());
  // This is left from before a restart, or from an election or resignation with no answer.
  if (view.leader && view.leader->node == options_.node) {
    RETURN_IF_ERROR(registration_->Resign(view.leader->epoch));
  }
  RETURN_IF_ERROR(tracker_->health());
  // Entries that come meanwhile wait for the next view, and then share a sync of the disk.
  if (joining_ || tracker_->position().acked < view.head || !state().failure.ok()) {
    ASSIGN_OR_RETURN(const bool caught_up, tracker_->CatchUp());
    if (!caught_up) return absl::OkStatus();
    joining_ = false;
  }
  if (view.leader || std::chrono::steady_clock::now() < abstain_until_) return absl::OkStatus();
  return Stand(view);
}

absl::Status Membership::Stand(const ClusterView& view) {
  // A node that is rebuilding its histories would win, and then keep all writers waiting.
  RETURN_IF_ERROR(tracker_->AwaitCurrent());
  const Epoch epoch = view.epoch + 1;
  if (epoch <= last_won_) return absl::OkStatus();  // The view is from before that election.
  ASSIGN_OR_RETURN(const bool won, registration_->Stand(epoch));
  if (!won) return absl::OkStatus();
  last_won_ = epoch;
  if (absl::Status status = tracker_->Lead(epoch); !status.ok()) {
    registration_->Resign(epoch).IgnoreError();  // Follow() tries again.
    if (!absl::IsUnavailable(status))
      abstain_until_ = std::chrono::steady_clock::now() + kAbstention;
    return status;
  }
  spdlog::info("this node leads in epoch {}, from revision {}", epoch, tracker_->position().acked);
  led_ = epoch;
  options_.on_epoch(epoch);
  return absl::OkStatus();
}

absl::Status Membership::CheckStillLeads(const State& now) const {
  RETURN_IF_ERROR(now.quorum);
  RETURN_IF_ERROR(registration_->CheckOwnsName());
  RETURN_IF_ERROR(tracker_->health());
  if (tracker_->epoch() != led_) return absl::UnavailableError("a write has failed");
  // An older view may be from before the election.
  if (now.view.epoch > led_ || (now.view.epoch == led_ && !now.view.leader)) {
    return absl::UnavailableError("its lease has ended");
  }
  return absl::OkStatus();
}

void Membership::StepDown(const absl::Status& reason) {
  const Epoch epoch = std::exchange(led_, 0);
  spdlog::warn("this node no longer leads: {}", std::string(reason.message()));
  tracker_->StepDown();
  options_.on_epoch(0);
  // It is sent even with no quorum, as only the answers may be lost. Follow() tries again.
  registration_->Resign(epoch).IgnoreError();
}

}  // namespace fabtrack::server
