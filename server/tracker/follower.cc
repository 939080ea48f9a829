#include "server/tracker/follower.h"

#include <chrono>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"

namespace fabtrack::server {
namespace {

constexpr std::chrono::seconds kLongestCatchUp(1);
constexpr std::chrono::seconds kReadersPatience(5);

// `had` must have been the file's last revision before `head` was read.
absl::Status CheckNotAhead(Revision had, Revision head) {
  if (had <= head) return absl::OkStatus();
  return absl::FailedPreconditionError(absl::StrCat(
      "this file reaches revision ", had, " and the cluster's log only ", head,
      ", as after etcd was restored from a snapshot; stop all nodes, and run `fabtrack cluster "
      "init --replace` on the longest file"));
}

}  // namespace

absl::StatusOr<bool> Follower::CatchUp() {
  const auto end = std::chrono::steady_clock::now() + kLongestCatchUp;
  while (true) {
    const std::lock_guard lock(copy_mutex_);
    ASSIGN_OR_RETURN(const Revision head, CopyNext());
    if (acked() >= head) return true;
    if (std::chrono::steady_clock::now() >= end) return false;
  }
}

absl::Status Follower::AwaitCurrent() {
  const Revision had = acked();
  ASSIGN_OR_RETURN(const Revision head, ReadHead());
  absl::Status status = CheckNotAhead(had, head);
  if (status.ok()) status = CopyUpTo(head);
  if (status.ok()) {
    const Progress::Position position = progress_->AwaitProjected(head);
    if (position.projected >= head) return absl::OkStatus();
    status = position.failure;
  }
  // Whatever is wrong here, another node may do better.
  return absl::UnavailableError(absl::StrCat("this node is not current: ", status.message()));
}

// Returns the log's head.
absl::StatusOr<Revision> Follower::CopyNext() {
  writer_->AwaitCommit();  // That of a deposed leader may still be under way.
  const Revision had = acked();
  ASSIGN_OR_RETURN(const ReplicatedLog::Tail tail, log_->ReadAfter(had));
  RETURN_IF_ERROR(CheckNotAhead(had, tail.head));
  if (!tail.entries.empty()) RETURN_IF_ERROR(writer_->Copy(tail.entries));
  return tail.head;
}

absl::Status Follower::CopyUpTo(Revision wanted) {
  // All that a leader lacks is its own commit, unless it has been deposed.
  if (acked() < wanted && writer_->epoch() != 0) writer_->AwaitCommit();
  const auto end = std::chrono::steady_clock::now() + kReadersPatience;
  while (acked() < wanted) {
    const std::lock_guard lock(copy_mutex_);
    if (acked() >= wanted) break;
    if (std::chrono::steady_clock::now() >= end) {
      return absl::UnavailableError(
          absl::StrCat("it is catching up, at revision ", acked(), " of ", wanted));
    }
    RETURN_IF_ERROR(CopyNext().status());
  }
  return absl::OkStatus();
}

// A read that is under way may have missed an ack, so all who come meanwhile share the next one.
// Only its failure is good for them too.
absl::StatusOr<Revision> Follower::ReadHead() {
  std::unique_lock lock(head_mutex_);
  const int64_t ended_before = reads_ended_;
  const int64_t needed = reads_begun_ + 1;
  while (reads_ended_ < needed && (reads_ended_ == ended_before || head_.ok())) {
    if (reads_begun_ > reads_ended_) {
      head_read_.wait(lock);
      continue;
    }
    ++reads_begun_;
    lock.unlock();
    absl::StatusOr<Revision> head = log_->Head();
    lock.lock();
    head_ = std::move(head);
    ++reads_ended_;
    head_read_.notify_all();
  }
  return head_;
}

}  // namespace fabtrack::server
