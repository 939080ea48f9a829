#include "clients/gem/spool/disk_spool.h"

#include <spdlog/spdlog.h>

#include <chrono>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "core/base/status_macros.h"

namespace fabtrack::gem {
namespace {

// More batches are read into memory when those there are fewer and smaller than this.
constexpr size_t kReadAheadBatches = 64;
constexpr size_t kReadAheadBytes = size_t{2} << 20;

// A batch that has not been read ahead cannot have been sent, so it takes more entries while it is
// smaller than this. A backlog then costs the daemon far fewer syncs.
constexpr size_t kSmallBatchBytes = size_t{16} << 10;

// Released batches leave the file with the next commit, or after this long with none.
constexpr std::chrono::seconds kSpoolIdleTime(1);

}  // namespace

absl::StatusOr<std::unique_ptr<DiskSpool>> DiskSpool::Open(const std::string& folder,
                                                           int64_t limit_bytes) {
  ASSIGN_OR_RETURN(SpoolFile file, SpoolFile::Open(folder));
  ASSIGN_OR_RETURN(SpoolFile::Summary summary, file.Summarize());
  return std::make_unique<DiskSpool>(std::move(file), std::move(summary), limit_bytes);
}

DiskSpool::DiskSpool(SpoolFile file, SpoolFile::Summary summary, int64_t limit_bytes)
    : source_(std::move(summary.source)),
      file_(std::move(file)),
      removed_through_(summary.last_sequence - summary.batches),
      kept_(std::move(summary.kept)),
      synced_through_(summary.last_sequence),
      read_through_(removed_through_),
      released_through_(removed_through_),
      figures_{.limit_bytes = limit_bytes} {
  AddBytes(summary.bytes);
  thread_ = std::thread(&DiskSpool::Work, this);
}

DiskSpool::~DiskSpool() {
  {
    const std::scoped_lock lock(mutex_);
    closing_ = true;
  }
  has_work_.notify_one();
  thread_.join();
}

void DiskSpool::Append(SpoolEntry entry, Done done) {
  v1::Batch items;
  items.mutable_events()->Swap(entry.items.mutable_events());
  items.mutable_readings()->Swap(entry.items.mutable_readings());
  Waiting added = {.tool = std::move(entry.tool),
                   .items = items.SerializeAsString(),
                   .item_count = items.events_size() + items.readings_size(),
                   .keep = std::move(entry.keep),
                   .done = std::move(done)};
  {
    const std::scoped_lock lock(mutex_);
    ++figures_.unanswered_entries;
    absl::Status refusal = Admit(added, entry.past_limit);
    if (refusal.ok()) {
      unsynced_bytes_ += added.items.size();
      AddBytes(static_cast<int64_t>(added.items.size()));
      waiting_.push_back(std::move(added));
    } else {
      waiting_.push_back({.done = std::move(added.done), .refusal = std::move(refusal)});
    }
  }
  has_work_.notify_one();
}

KeptValues DiskSpool::Kept(const std::string& tool) const {
  const std::scoped_lock lock(mutex_);
  const auto found = kept_.find(tool);
  return found == kept_.end() ? KeptValues() : found->second;
}

bool DiskSpool::full() const {
  const std::scoped_lock lock(mutex_);
  return figures_.full;
}

bool DiskSpool::AwaitBatch(const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  has_batch_.wait(lock, stop, [this] { return !oldest_.empty(); });
  return !stop.stop_requested();
}

std::shared_ptr<const SpooledBatch> DiskSpool::Peek(size_t place) const {
  const std::scoped_lock lock(mutex_);
  return place < oldest_.size() ? oldest_[place] : nullptr;
}

void DiskSpool::ReleaseOldest() {
  const std::scoped_lock lock(mutex_);
  const size_t bytes = oldest_.front()->items.size();
  released_through_ = oldest_.front()->sequence;
  oldest_.pop_front();
  oldest_bytes_ -= bytes;
  AddBytes(-static_cast<int64_t>(bytes));
  if (WantsReadAhead()) has_work_.notify_one();
}

SpoolFigures DiskSpool::figures() const {
  const std::scoped_lock lock(mutex_);
  SpoolFigures now = figures_;
  if (!oldest_.empty()) now.oldest = oldest_.front()->stored;
  return now;
}

absl::Status DiskSpool::Admit(const Waiting& entry, bool past_limit) const {
  if (entry.item_count > kMaxSpoolBatchItems || entry.items.size() > kMaxSpoolBatchBytes) {
    return absl::InvalidArgumentError(absl::StrCat(
        "one message gives ", entry.item_count, " events and readings in ", entry.items.size(),
        " bytes; the limit is ", kMaxSpoolBatchItems, " in ", kMaxSpoolBatchBytes));
  }
  if (past_limit || entry.item_count == 0) return absl::OkStatus();
  if (figures_.full) return absl::ResourceExhaustedError("the spool is full");
  if (unsynced_bytes_ >= kMaxUnsyncedBytes) {
    return absl::ResourceExhaustedError("the spool's disk does not keep up");
  }
  return absl::OkStatus();
}

void DiskSpool::AddBytes(int64_t bytes) {
  figures_.bytes += bytes;
  const int64_t limit = figures_.limit_bytes;
  if (!figures_.full && figures_.bytes >= limit) {
    figures_.full = true;
    spdlog::error(
        "the spool is full, with {} bytes that the daemon has not taken; no more events are "
        "acknowledged until it does",
        figures_.bytes);
  } else if (figures_.full && figures_.bytes < limit - (limit / 10)) {
    figures_.full = false;
    spdlog::info("the spool has room again");
  }
}

void DiskSpool::NoteOutcome(const absl::Status& status) {
  const bool was_failing = std::exchange(figures_.failing, !status.ok());
  if (!status.ok() && !was_failing) {
    spdlog::error("the spool cannot be used, and what it cannot store is not acknowledged: {}",
                  std::string(status.message()));
  } else if (status.ok() && was_failing) {
    spdlog::info("the spool can be written again");
  }
}

bool DiskSpool::WantsReadAhead() const {
  return read_through_ < synced_through_ && oldest_.size() < kReadAheadBatches &&
         oldest_bytes_ < kReadAheadBytes;
}

void DiskSpool::Work() {
  for (bool last_round = false; !last_round;) {
    std::vector<Waiting> entries;
    bool idle = false;
    {
      std::unique_lock lock(mutex_);
      // A file that fails is read again only after the wait, and not in a busy loop.
      idle = !has_work_.wait_for(lock, kSpoolIdleTime, [this] {
        return closing_ || !waiting_.empty() || (WantsReadAhead() && !figures_.failing);
      });
      entries.swap(waiting_);
      last_round = closing_;
    }
    if (!entries.empty()) Store(entries);
    if (idle || last_round) RemoveReleased();
    ReadAhead();
  }
}

SpoolFile::Changes DiskSpool::ChangesFor(const std::vector<Waiting>& entries) const {
  SpoolFile::Changes changes;
  std::vector<SpooledBatch>& batches = changes.added;
  const absl::Time now = absl::Now();
  for (const Waiting& entry : entries) {
    for (const auto& [key, value] : entry.keep) changes.kept[entry.tool][key] = value;
    if (entry.item_count == 0) continue;
    if (batches.empty() && small_last_.sequence > read_through_) batches.push_back(small_last_);
    if (batches.empty() || batches.back().item_count + entry.item_count > kMaxSpoolBatchItems ||
        batches.back().items.size() + entry.items.size() > kMaxSpoolBatchBytes) {
      const int64_t before = batches.empty() ? synced_through_ : batches.back().sequence;
      batches.push_back({.sequence = before + 1, .stored = now});
    }
    // Serialised messages that are joined parse as one, with their lists joined.
    batches.back().items += entry.items;
    batches.back().item_count += entry.item_count;
  }
  return changes;
}

void DiskSpool::Store(const std::vector<Waiting>& entries) {
  SpoolFile::Changes changes = ChangesFor(entries);
  const bool writes = !changes.added.empty() || !changes.kept.empty();
  absl::Status status;
  if (writes) {
    {
      const std::scoped_lock lock(mutex_);
      changes.remove_through = released_through_;
    }
    status = file_.Commit(changes);
    if (status.ok()) removed_through_ = changes.remove_through;
  }
  {
    const std::scoped_lock lock(mutex_);
    if (writes) NoteOutcome(status);
    for (const Waiting& entry : entries) {
      if (!entry.refusal.ok()) continue;
      unsynced_bytes_ -= entry.items.size();
      if (!status.ok()) AddBytes(-static_cast<int64_t>(entry.items.size()));
    }
    if (writes && status.ok()) NoteSynced(changes);
  }
  for (const Waiting& entry : entries) {
    if (entry.done) entry.done(entry.refusal.ok() ? status : entry.refusal);
  }
  // On a full disk, this may make the room that the next commit needs.
  if (!status.ok()) RemoveReleased();
  const std::scoped_lock lock(mutex_);
  figures_.unanswered_entries -= std::ssize(entries);
}

void DiskSpool::NoteSynced(const SpoolFile::Changes& changes) {
  ++figures_.syncs;
  if (!changes.added.empty()) {
    const SpooledBatch& last = changes.added.back();
    synced_through_ = last.sequence;
    small_last_ = last.items.size() < kSmallBatchBytes ? last : SpooledBatch();
  }
  for (const auto& [tool, values] : changes.kept) {
    KeptValues& of_tool = kept_[tool];
    for (const auto& [key, value] : values) {
      if (value.empty()) {
        of_tool.erase(key);
      } else {
        of_tool[key] = value;
      }
    }
  }
}

void DiskSpool::RemoveReleased() {
  std::unique_lock lock(mutex_);
  const int64_t through = released_through_;
  lock.unlock();
  if (through > removed_through_ && file_.Commit({.remove_through = through}).ok()) {
    removed_through_ = through;
  }
}

void DiskSpool::ReadAhead() {
  std::unique_lock lock(mutex_);
  if (!WantsReadAhead()) return;
  lock.unlock();
  absl::StatusOr<std::vector<SpooledBatch>> batches =
      file_.ReadAfter(read_through_, kReadAheadBytes);
  lock.lock();
  if (!batches.ok() || batches->empty()) {
    NoteOutcome(batches.ok() ? absl::DataLossError("batches are missing from its file")
                             : batches.status());
    return;
  }
  for (SpooledBatch& batch : *batches) {
    read_through_ = batch.sequence;
    oldest_bytes_ += batch.items.size();
    oldest_.push_back(std::make_shared<const SpooledBatch>(std::move(batch)));
  }
  has_batch_.notify_all();
}

}  // namespace fabtrack::gem
