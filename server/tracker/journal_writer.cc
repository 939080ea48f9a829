#include "server/tracker/journal_writer.h"

#include <spdlog/spdlog.h>

#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "proto/support/push_back.h"
#include "storage/schema.h"

namespace fabtrack::server {
namespace {

absl::Status Refusal(const absl::Status& failure) {
  if (failure.ok() || absl::IsDataLoss(failure)) return failure;
  const std::string cause =
      absl::StrCat("writes are refused after a failed write (", failure.message(), "); ");
  if (absl::IsResourceExhausted(failure)) {
    return PushBack(cause + "make room on the disk, and they resume by themselves");
  }
  return {failure.code(), cause + "mend the cause and restart the daemon"};
}

}  // namespace

absl::StatusOr<Revision> Turn::Append(const std::string& caller, storage::Record::Content content) {
  const storage::Record record = {++last_, now_, caller, std::move(content)};
  ASSIGN_OR_RETURN(const size_t bytes, journal_.Append(record));
  bytes_ += bytes;
  if (storage::EffectOf(record.content) == storage::Effect::kCorrecting) {
    RETURN_IF_ERROR(state_->Correct(journal_.connection(), record));
  }
  return last_;
}

JournalWriter::JournalWriter(std::unique_ptr<storage::Connection> connection,
                             storage::WriteLock& lock, Progress& progress, Clock clock,
                             std::optional<WriterState> state)
    : connection_(std::move(connection)),
      lock_(&lock),
      progress_(&progress),
      clock_(std::move(clock)),
      state_(std::move(state)) {}

void JournalWriter::SupplyState(WriterState state) {
  const std::lock_guard lock(mutex_);
  if (!state_) state_ = std::move(state);
}

// Whoever finds no commit under way leads one, for itself and for all who wait by then.
absl::Status JournalWriter::Write(Writer writer) {
  if (!progress_->AwaitRoom().ok()) RETURN_IF_ERROR(health());
  Request request = {writer};
  std::unique_lock lock(mutex_);
  if (!state_) return absl::UnavailableError("the histories are being rebuilt; try again");
  WriterState& state = *state_;
  waiting_.push_back(&request);
  committed_.wait(lock, [&] { return request.done || !leading_; });
  if (request.done) return request.result;

  const std::vector<Request*> group = std::exchange(waiting_, {});
  absl::Status status = failure_;
  if (status.ok()) {
    leading_ = true;
    lock.unlock();
    status = Commit(group, state);
    lock.lock();
    leading_ = false;
    // Another program's lock is met before anything is written, so it does no lasting harm.
    if (!status.ok() && !absl::IsUnavailable(status)) {
      status = failure_ = Refusal(status);
      spdlog::error("{}", std::string(status.message()));
    }
  }
  for (Request* member : group) {
    if (!status.ok()) member->result = status;
    member->done = true;
  }
  committed_.notify_all();
  return request.result;
}

absl::Status JournalWriter::health() const {
  const absl::Status stopped = progress_->position().failure;
  const std::lock_guard lock(mutex_);
  // Of two failures, one that room will not mend is the one to tell.
  if (stopped.ok() || (absl::IsResourceExhausted(stopped) && !failure_.ok())) return failure_;
  return Refusal(stopped);
}

bool JournalWriter::lacks_room() const {
  const std::lock_guard lock(mutex_);
  return absl::IsResourceExhausted(failure_);
}

// No writer uses the connection or the state until `failure_` is cleared.
absl::Status JournalWriter::Resume(WriterState state) {
  absl::Status trial;
  {
    const std::lock_guard writing(*lock_);
    // This changes nothing, yet writes a page and syncs it.
    trial = connection_->Transact([&] {
      return connection_->Execute(absl::StrCat("PRAGMA user_version = ", storage::kFormatVersion));
    });
  }
  if (absl::IsUnavailable(trial)) return trial;
  const std::lock_guard lock(mutex_);
  state_ = std::move(state);
  failure_ = Refusal(trial);
  return failure_;
}

absl::Status JournalWriter::Commit(const std::vector<Request*>& group, WriterState& state) {
  const std::lock_guard writing(*lock_);
  const Progress::Position position = progress_->position();
  if (position.catalog != nullptr) state.FollowProjector(*position.catalog);
  Turn turn(*connection_, state, clock_(), position.acked);
  RETURN_IF_ERROR(connection_->Transact([&] {
    for (Request* member : group) {
      const Revision before = turn.last_;
      member->result = member->writer(turn);
      if (!member->result.ok() && (turn.last_ != before || !connection_->in_transaction())) {
        return member->result;
      }
    }
    return absl::OkStatus();
  }));
  if (turn.bytes_ > 0) progress_->Acked(turn.last_, turn.bytes_);
  return absl::OkStatus();
}

}  // namespace fabtrack::server
