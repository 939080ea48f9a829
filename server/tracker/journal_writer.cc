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

absl::Status NotLeading() {
  return absl::UnavailableError("this node is not the cluster's leader; try again");
}

absl::Status OutcomeUnknown(const absl::Status& failure) {
  return absl::UnavailableError(
      absl::StrCat("this node has stopped leading, and the write may or may not be stored: ",
                   failure.message()));
}

// `last` is the journal's last revision.
absl::Status CopyEntry(const LogEntry& entry, Revision last, storage::Journal& journal) {
  ASSIGN_OR_RETURN(const auto arrival, journal.ArrivalOf(last));
  if (entry.first != last + 1 || entry.previous_arrival != arrival.value_or(0)) {
    return absl::FailedPreconditionError(absl::StrCat(
        "the cluster's log does not go on from this file's revision ", last,
        ", as after etcd was restored from a snapshot; stop all nodes, and run `fabtrack cluster "
        "init --replace` on the file to keep"));
  }
  Revision revision = entry.first;
  for (const std::string& bytes : entry.records) {
    const absl::StatusOr<storage::Record> record = storage::DecodeRecord(revision++, bytes);
    if (!record.ok()) {
      return absl::FailedPreconditionError(absl::StrCat(
          "an entry of the cluster's log cannot be read: ", record.status().message()));
    }
    RETURN_IF_ERROR(journal.AppendEncoded(*record, storage::Blob{bytes}));
  }
  for (const LogEntry::Receipt& receipt : entry.receipts) {
    RETURN_IF_ERROR(
        journal.AddReceipt(receipt.source, receipt.sequence, storage::Blob{receipt.bytes}));
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Revision> Turn::Append(const std::string& caller, storage::Record::Content content) {
  const storage::Record record = {++last_, now_, caller, std::move(content)};
  storage::Blob encoded = {storage::EncodeRecord(record)};
  bytes_ += encoded.bytes.size();
  if (entry_ != nullptr) entry_->records.push_back(encoded.bytes);
  RETURN_IF_ERROR(journal_.AppendEncoded(record, std::move(encoded)));
  if (storage::EffectOf(record.content) == storage::Effect::kCorrecting) {
    RETURN_IF_ERROR(state_->Correct(journal_.connection(), record));
  }
  return last_;
}

absl::Status Turn::AddReceipt(const std::string& source, int64_t sequence,
                              const storage::Receipt& receipt) {
  storage::Blob encoded = {storage::EncodeReceipt(receipt)};
  if (entry_ != nullptr) entry_->receipts.push_back({source, sequence, encoded.bytes});
  return journal_.AddReceipt(source, sequence, std::move(encoded));
}

JournalWriter::JournalWriter(std::unique_ptr<storage::Connection> connection,
                             storage::WriteLock& lock, Progress& progress, Clock clock,
                             std::optional<WriterState> state, ReplicatedLog* log)
    : connection_(std::move(connection)),
      lock_(&lock),
      progress_(&progress),
      clock_(std::move(clock)),
      state_(std::move(state)),
      log_(log) {}

void JournalWriter::SupplyState(WriterState state) {
  const std::lock_guard lock(mutex_);
  if (!state_) state_ = std::move(state);
}

// Whoever finds no commit under way runs one, for itself and for all who wait by then.
absl::Status JournalWriter::Write(Writer writer, std::optional<Epoch> epoch) {
  if (!progress_->AwaitRoom().ok()) RETURN_IF_ERROR(health());
  if (epoch_ != 0) RETURN_IF_ERROR(log_->CheckRoom());
  Request request = {writer, epoch};
  std::unique_lock lock(mutex_);
  if (!state_) return absl::UnavailableError("the histories are being rebuilt; try again");
  WriterState& state = *state_;
  waiting_.push_back(&request);
  committed_.wait(lock, [&] { return request.done || !committing_; });
  if (request.done) return request.result;

  const std::vector<Request*> group = std::exchange(waiting_, {});
  absl::Status status = failure_;
  if (status.ok()) {
    committing_ = true;
    lock.unlock();
    status = Commit(group, state);
    lock.lock();
    committing_ = false;
    // Another program's lock is met before anything is written, so it does no lasting harm.
    if (!status.ok() && !absl::IsUnavailable(status)) {
      RefuseWrites(status);
      status = failure_;
    }
    if (!status.ok() && log_ != nullptr) status = OutcomeUnknown(status);
  }
  for (Request* member : group) {
    if (!status.ok()) member->result = status;
    member->done = true;
  }
  committed_.notify_all();
  return request.result;
}

absl::Status JournalWriter::Copy(const std::vector<LogEntry>& entries) {
  if (!progress_->AwaitRoom().ok()) RETURN_IF_ERROR(health());
  std::unique_lock lock(mutex_);
  committed_.wait(lock, [&] { return !committing_; });
  RETURN_IF_ERROR(failure_);
  committing_ = true;
  lock.unlock();
  absl::Status status = CommitCopies(entries);
  lock.lock();
  committing_ = false;
  committed_.notify_all();
  if (status.ok() || absl::IsUnavailable(status) || absl::IsFailedPrecondition(status))
    return status;
  RefuseWrites(status);
  return failure_;
}

absl::Status JournalWriter::Lead(Epoch epoch, WriterState state, Revision last) {
  std::unique_lock lock(mutex_);
  committed_.wait(lock, [&] { return !committing_; });
  RETURN_IF_ERROR(failure_);
  if (progress_->position().acked != last)
    return absl::UnavailableError("another node has written");
  state_ = std::move(state);
  epoch_ = epoch;
  return absl::OkStatus();
}

void JournalWriter::StepDown() {
  epoch_ = 0;
  AwaitCommit();
}

std::chrono::nanoseconds JournalWriter::time_waited_for_disk() const {
  const std::chrono::steady_clock::time_point since = at_disk_since_;
  if (since == std::chrono::steady_clock::time_point()) return {};
  return std::chrono::steady_clock::now() - since;
}

void JournalWriter::AwaitCommit() { const std::lock_guard after_it(*lock_); }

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
  at_disk_since_ = std::chrono::steady_clock::now();
  const std::lock_guard writing(*lock_);
  at_disk_since_.store({});
  const Progress::Position position = progress_->position();
  LogEntry entry = {.epoch = epoch_, .first = position.acked + 1};
  if (log_ != nullptr && entry.epoch == 0) {
    for (Request* member : group) member->result = NotLeading();
    return absl::OkStatus();
  }
  if (position.catalog != nullptr) state.FollowProjector(*position.catalog);
  Turn turn(*connection_, state, clock_(), position.acked, log_ == nullptr ? nullptr : &entry);
  absl::Status status = connection_->Transact([&]() -> absl::Status {
    RETURN_IF_ERROR(RunWriters(group, entry.epoch, turn));
    if (log_ != nullptr) RETURN_IF_ERROR(AppendToLog(entry));
    at_disk_since_ = std::chrono::steady_clock::now();
    return absl::OkStatus();
  });
  at_disk_since_.store({});
  if (!status.ok()) {
    epoch_ = 0;  // The state may be ahead of the journal now, and Lead() brings a new one.
  } else if (turn.bytes_ > 0) {
    progress_->Acked(turn.last_, turn.bytes_);
  }
  return status;
}

absl::Status JournalWriter::RunWriters(const std::vector<Request*>& group, Epoch epoch,
                                       Turn& turn) {
  for (Request* member : group) {
    if (member->epoch.value_or(epoch) != epoch) {
      member->result =
          absl::UnavailableError("the leader changed while the write was prepared; try again");
      continue;
    }
    const Revision before = turn.last_;
    member->result = member->writer(turn);
    if (!member->result.ok() && (turn.last_ != before || !connection_->in_transaction())) {
      return member->result;
    }
  }
  return absl::OkStatus();
}

// An entry with no records goes too, since a deposed leader's answers may be out of date.
absl::Status JournalWriter::AppendToLog(LogEntry& entry) {
  ASSIGN_OR_RETURN(const auto arrival, storage::Journal(*connection_).ArrivalOf(entry.first - 1));
  entry.previous_arrival = arrival.value_or(0);
  const absl::Status status = log_->Append(entry);
  // Whatever the log says, nothing is wrong with the file.
  return status.ok() ? status : absl::UnavailableError(status.message());
}

absl::Status JournalWriter::CommitCopies(const std::vector<LogEntry>& entries) {
  const std::lock_guard writing(*lock_);
  Revision last = progress_->position().acked;
  if (entries.empty() || entries.back().last() <= last) return absl::OkStatus();
  epoch_ = 0;
  storage::Journal journal(*connection_);
  size_t bytes = 0;
  RETURN_IF_ERROR(connection_->Transact([&]() -> absl::Status {
    for (const LogEntry& entry : entries) {
      if (entry.last() <= last) continue;
      RETURN_IF_ERROR(CopyEntry(entry, last, journal));
      last = entry.last();
      for (const std::string& record : entry.records) bytes += record.size();
    }
    return absl::OkStatus();
  }));
  progress_->Acked(last, bytes);
  return absl::OkStatus();
}

// The caller holds `mutex_`.
void JournalWriter::RefuseWrites(const absl::Status& failure) {
  failure_ = Refusal(failure);
  spdlog::error("{}", std::string(failure_.message()));
}

}  // namespace fabtrack::server
