#include "server/jobs/runner.h"

#include <spdlog/spdlog.h>
#include <sys/resource.h>
#include <unistd.h>

#include <chrono>
#include <cmath>
#include <exception>
#include <future>
#include <optional>
#include <thread>

#include "absl/strings/str_cat.h"
#include "proto/support/push_back.h"
#include "storage/keyed_records.h"

namespace fabtrack::server {
namespace {

using Stage = storage::Job::Stage;

constexpr int kLowestPriority = 19;
constexpr std::chrono::milliseconds kPauseBetweenWrites(100);

absl::Status AppendStage(const std::string& caller, storage::Job& job, Turn& turn) {
  if (job.finished()) job.ended = turn.now();
  return turn.Append(caller, job).status();
}

}  // namespace

absl::Status WritePatiently(Tracker& tracker, JournalWriter::Writer writer, Epoch epoch,
                            absl::FunctionRef<bool()> go_on) {
  absl::Status status = tracker.Write(writer, epoch);
  const auto may_pass = [&] { return absl::IsUnavailable(status) || IsPushBack(status); };
  if (may_pass()) {
    spdlog::warn("a job waits to be stored: {}", std::string(status.message()));
  }
  while (may_pass()) {
    if (!go_on() || tracker.epoch() != epoch) return Cancelled();
    std::this_thread::sleep_for(kPauseBetweenWrites);
    status = tracker.Write(writer, epoch);
  }
  return status;
}

absl::StatusOr<std::string> ReadJobData(Tracker& tracker, Revision revision) {
  ASSIGN_OR_RETURN(const Snapshot snapshot, tracker.Read(Progress::Read::kProjected));
  ASSIGN_OR_RETURN(auto data,
                   storage::KeyedRecords<storage::JobData>(*snapshot.connection).At(revision));
  if (data) return std::move(data->content.bytes);
  return storage::DamagedRecord(revision);
}

void JobRunner::Resume() {
  const auto resume = [&]() -> absl::Status {
    const std::lock_guard lock(mutex_);
    storage::KeyedRecords<storage::Job>::Entries entries;
    {
      ASSIGN_OR_RETURN(const Snapshot snapshot, tracker_->Read(Progress::Read::kProjected));
      ASSIGN_OR_RETURN(entries,
                       storage::KeyedRecords<storage::Job>(*snapshot.connection).AllLatest());
    }
    for (auto& entry : entries) {
      storage::Job& job = entry.content;
      if (job.finished() || unfinished_.contains(job.id)) continue;
      if (job.stage == Stage::kRunning && epoch_ != 0 && !job.requeued) {
        job.stage = Stage::kQueued;
        job.requeued = true;  // It is stored with the next stage, before the job does anything.
      }
      if (job.stage == Stage::kQueued) {
        Enqueue(job);
        continue;
      }
      job.stage = Stage::kFailed;
      job.error = job.requeued ? "two leaders were lost while the job ran; create it again"
                               : "the daemon was killed while the job ran; create it again";
      RETURN_IF_ERROR(Store(job.creator, job));
    }
    return absl::OkStatus();
  };
  if (const absl::Status status = resume(); !status.ok()) {
    spdlog::error("unfinished jobs are not taken up: {}", std::string(status.message()));
  }
}

void JobRunner::AwaitStopped() {
  std::unique_lock lock(mutex_);
  job_left_.wait(lock, [this] { return running_count_ == 0; });
}

absl::StatusOr<JobRunner::Status> JobRunner::Submit(storage::Job job, std::string work,
                                                    const RequestKey& key) {
  ASSIGN_OR_RETURN(const StagedBytes staged, tracker_->Stage(work));
  std::unique_lock lock(mutex_);
  if (unfinished_.size() >= kMaxUnfinishedJobs) {
    return PushBack(absl::StrCat("the daemon has its limit of ", kMaxUnfinishedJobs,
                                 " unfinished jobs; wait, or cancel some"));
  }
  std::optional<Revision> earlier;
  const auto append = [&](Turn& turn) -> absl::Status {
    ASSIGN_OR_RETURN(earlier, key.FindEarlier(turn.journal()));
    if (earlier) return absl::OkStatus();
    ASSIGN_OR_RETURN(job.work, turn.Append(job.creator, storage::JobData{std::move(work)}));
    job.id = turn.next_revision();
    job.created = turn.now();
    RETURN_IF_ERROR(turn.Append(job.creator, job).status());
    return key.Remember(job.id, turn);
  };
  RETURN_IF_ERROR(tracker_->Write(append, epoch_));
  if (earlier) {
    lock.unlock();
    return Find(*earlier);
  }
  Enqueue(job);
  return Status{job};
}

absl::StatusOr<JobRunner::Status> JobRunner::Cancel(const std::string& caller, int64_t id) {
  const std::lock_guard lock(mutex_);
  const auto known = unfinished_.find(id);
  if (known != unfinished_.end() && known->second.job.stage != Stage::kQueued) {
    known->second.cancelled = true;
    return Status{known->second.job, known->second.progress};
  }
  ASSIGN_OR_RETURN(storage::Job job, ReadJob(id));
  if (job.finished()) return Status{job};
  job.stage = Stage::kCancelled;
  RETURN_IF_ERROR(Store(caller, job));
  unfinished_.erase(id);
  return Status{job};
}

absl::StatusOr<JobRunner::Status> JobRunner::Find(int64_t id) {
  const std::lock_guard lock(mutex_);
  if (const auto known = unfinished_.find(id); known != unfinished_.end()) {
    return Status{known->second.job, known->second.progress};
  }
  ASSIGN_OR_RETURN(storage::Job job, ReadJob(id));
  return Status{std::move(job)};
}

JobRunner::Status JobRunner::WithProgress(storage::Job job) {
  const std::lock_guard lock(mutex_);
  const auto known = unfinished_.find(job.id);
  return known == unfinished_.end() ? Status{std::move(job)}
                                    : Status{known->second.job, known->second.progress};
}

std::map<Stage, int64_t> JobRunner::Tally() {
  const std::lock_guard lock(mutex_);
  std::map<Stage, int64_t> tally = ended_;
  for (const auto& [id, each] : unfinished_) ++tally[each.job.stage];
  return tally;
}

absl::StatusOr<storage::Job> JobRunner::ReadJob(int64_t id) {
  ASSIGN_OR_RETURN(const Snapshot snapshot, tracker_->Read(Progress::Read::kProjected));
  ASSIGN_OR_RETURN(
      auto entry,
      storage::KeyedRecords<storage::Job>(*snapshot.connection).Latest(storage::NumberKey(id)));
  if (entry) return std::move(entry->content);
  return absl::NotFoundError(absl::StrCat("id: there is no job ", id));
}

void JobRunner::Enqueue(const storage::Job& job) {
  unfinished_[job.id].job = job;
  workers_.Post([this, id = job.id] { Run(id); });
}

absl::Status JobRunner::Store(const std::string& caller, storage::Job& job) {
  RETURN_IF_ERROR(
      tracker_->Write([&](Turn& turn) { return AppendStage(caller, job, turn); }, epoch_));
  if (job.finished()) ++ended_[job.stage];
  return absl::OkStatus();
}

absl::Status JobRunner::StoreFromWorker(storage::Job& job, const std::string* result) {
  const auto append = [&](Turn& turn) -> absl::Status {
    if (result != nullptr) {
      ASSIGN_OR_RETURN(job.result, turn.Append(job.creator, storage::JobData{*result}));
    }
    return AppendStage(job.creator, job, turn);
  };
  return WritePatiently(*tracker_, append, epoch_, [this] { return !stopping_; });
}

void JobRunner::Run(int64_t id) {
  std::unique_lock lock(mutex_);
  const auto found = unfinished_.find(id);
  if (stopping_ || found == unfinished_.end()) return;
  Unfinished& running = found->second;
  running.job.stage = Stage::kRunning;
  storage::Job job = running.job;
  ++running_count_;
  lock.unlock();

  absl::Status stored = StoreFromWorker(job);
  if (stored.ok()) {
    absl::StatusOr<std::string> result = Compute(running, job);
    const absl::StatusOr<StagedBytes> staged =
        result.ok() ? tracker_->Stage(*result) : absl::StatusOr<StagedBytes>(StagedBytes());
    // After any other failure, the write sends the bytes itself, or says what is wrong.
    if (absl::IsResourceExhausted(staged.status()) && !IsPushBack(staged.status())) {
      result = staged.status();
    }
    job.stage = result.ok() ? Stage::kSucceeded : Stage::kFailed;
    if (absl::IsCancelled(result.status())) {
      job.stage = running.cancelled ? Stage::kCancelled : Stage::kQueued;
    }
    if (job.stage == Stage::kFailed) job.error = std::string(result.status().message());
    stored = StoreFromWorker(job, result.ok() ? &*result : nullptr);
  }

  lock.lock();
  if (stored.ok()) {
    if (job.finished()) ++ended_[job.stage];
    unfinished_.erase(found);
  } else if (epoch_ == 0 || !absl::IsCancelled(stored)) {  // Or the next leader takes it up.
    running.job.stage = Stage::kFailed;
    running.job.error = std::string(stored.message());
  }
  --running_count_;
  job_left_.notify_all();
  lock.unlock();
  on_change_();
}

// The job runs at low priority on a thread of its own. The worker must keep its priority, which
// could not be raised again, because it later holds the write lock that acks wait for.
absl::StatusOr<std::string> JobRunner::Compute(Unfinished& running, const storage::Job& job) {
  ASSIGN_OR_RETURN(const std::string work, ReadJobData(*tracker_, job.work));
  const Monitor monitor = [&](double done) {
    const double percent = std::floor(std::clamp(done, 0.0, 1.0) * 100) / 100;
    if (percent > running.progress) {
      running.progress = percent;
      on_change_();
    }
    return !running.cancelled && !stopping_;
  };
  try {
    ASSIGN_OR_RETURN(std::string result, std::async(std::launch::async, [&] {
                                           setpriority(PRIO_PROCESS, gettid(), kLowestPriority);
                                           return perform_(
                                               work, {tracker_, job.creator, monitor, epoch_});
                                         }).get());
    if (result.size() <= kMaxResultBytes) return result;
    return absl::ResourceExhaustedError(absl::StrCat("the result has over ", kMaxResultBytes >> 20,
                                                     " MiB; ask for less at a time"));
  } catch (const std::exception& error) {  // Such as a lack of memory.
    return absl::InternalError(error.what());
  }
}

}  // namespace fabtrack::server
