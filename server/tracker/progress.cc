#include "server/tracker/progress.h"

#include <algorithm>
#include <chrono>
#include <utility>

#include "storage/projection.h"
#include "storage/sqlite.h"

namespace fabtrack::server {
namespace {

// Room for the round that is running and for the next. This also bounds the work of a restart.
constexpr size_t kMaxBacklogBytes = 2 * storage::kRoundBytes;

// A round costs a page for each tool that it touches, however few events it has. So with nobody
// asking, events are gathered for twice as long as the last round took, within these limits.
constexpr std::chrono::nanoseconds kShortestLinger = std::chrono::milliseconds(50);
constexpr std::chrono::nanoseconds kLongestLinger = std::chrono::seconds(1);

constexpr std::chrono::seconds kPatienceWithReaders(1);

}  // namespace

Progress::Position Progress::position() const {
  const std::lock_guard lock(mutex_);
  return position_;
}

absl::Status Progress::AwaitRoom() {
  std::unique_lock lock(mutex_);
  for_callers_.wait(lock,
                    [&] { return backlog_bytes_ < kMaxBacklogBytes || !position_.failure.ok(); });
  return position_.failure;
}

void Progress::Acked(Revision revision, size_t bytes) {
  const std::lock_guard lock(mutex_);
  position_.acked = revision;
  backlog_.emplace_back(revision, bytes);
  backlog_bytes_ += bytes;
  if (backlog_.size() == 1 || backlog_bytes_ >= storage::kRoundBytes) for_projector_.notify_one();
}

absl::StatusOr<Progress::Position> Progress::Enter(Read read,
                                                   absl::FunctionRef<absl::Status()> begin) {
  std::unique_lock lock(mutex_);
  Await(read == Read::kProjected ? high_water_ : position_.acked, lock);
  if (absl::Status status = begin(); !status.ok()) return status;
  if (read != Read::kLongRunning) ++readers_;
  return position_;
}

Progress::Position Progress::AwaitProjected(Revision wanted) {
  std::unique_lock lock(mutex_);
  Await(wanted, lock);
  return position_;
}

void Progress::Leave(Read read) {
  const std::lock_guard lock(mutex_);
  if (read != Read::kLongRunning && --readers_ == 0 && in_round_) for_projector_.notify_one();
}

std::optional<Progress::Work> Progress::AwaitWork() {
  std::unique_lock lock(mutex_);
  for_projector_.wait(lock, [&] {
    // Only a restart may clear a failed sync.
    if (storage::IsFailedSync(position_.failure) && std::exchange(rebuild_, false)) {
      for_callers_.notify_all();
    }
    return HasWork() || stopping_;
  });
  if (!HasWork()) return std::nullopt;
  for_projector_.wait_for(lock, std::clamp(2 * last_round_, kShortestLinger, kLongestLinger), [&] {
    return !wanted_.empty() || backlog_bytes_ >= storage::kRoundBytes || rebuild_ || retry_ ||
           stopping_;
  });
  for_projector_.wait(lock, [&] { return wanted_.empty() || !MayEnter(*wanted_.begin()); });
  in_round_ = true;
  round_start_ = std::chrono::steady_clock::now();
  if (rebuild_) position_.failure = absl::OkStatus();
  if (rebuild_ || retry_) for_callers_.notify_all();
  return Work{position_.acked, std::exchange(rebuild_, false), std::exchange(retry_, false)};
}

void Progress::AwaitReadersBriefly() {
  std::unique_lock lock(mutex_);
  for_projector_.wait_for(lock, kPatienceWithReaders, [&] { return readers_ == 0; });
}

void Progress::EndRound(Revision projected, std::shared_ptr<const e10::Catalog> catalog,
                        absl::Status failure) {
  const std::lock_guard lock(mutex_);
  position_ = {position_.acked, projected, std::move(catalog), std::move(failure)};
  high_water_ = std::max(high_water_, projected);
  for (; !backlog_.empty() && backlog_.front().first <= projected; backlog_.pop_front()) {
    backlog_bytes_ -= backlog_.front().second;
  }
  in_round_ = false;
  last_round_ = std::chrono::steady_clock::now() - round_start_;
  for_callers_.notify_all();
}

void Progress::RequestRebuild() {
  std::unique_lock lock(mutex_);
  rebuild_ = true;
  for_projector_.notify_one();
  for_callers_.wait(lock, [&] { return !rebuild_; });
}

void Progress::RequestRetry() {
  std::unique_lock lock(mutex_);
  if (!absl::IsResourceExhausted(position_.failure)) return;
  retry_ = true;
  for_projector_.notify_one();
  for_callers_.wait(lock, [&] { return !retry_; });
}

void Progress::Stop() {
  const std::lock_guard lock(mutex_);
  stopping_ = true;
  for_projector_.notify_one();
}

bool Progress::stopping() const {
  const std::lock_guard lock(mutex_);
  return stopping_;
}

void Progress::Await(Revision wanted, std::unique_lock<std::mutex>& lock) {
  if (MayEnter(wanted)) return;
  const auto place = wanted_.insert(wanted);
  for_projector_.notify_one();
  for_callers_.wait(lock, [&] { return MayEnter(wanted); });
  wanted_.erase(place);
  for_projector_.notify_one();
}

bool Progress::MayEnter(Revision wanted) const {
  return !in_round_ && (position_.projected >= wanted || !position_.failure.ok());
}

bool Progress::HasWork() const {
  return rebuild_ || retry_ || (position_.failure.ok() && position_.projected < position_.acked);
}

}  // namespace fabtrack::server
