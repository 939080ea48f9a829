// Runs jobs, which are long computations such as fitting a model, on a few threads. A job's request
// ("work"), each change of its stage, and its result are stored in the journal, so they outlast a
// restart. The runner knows nothing of gRPC or Protobuf: work and results are bytes.

#ifndef FABTRACK_SERVER_JOBS_RUNNER_H_
#define FABTRACK_SERVER_JOBS_RUNNER_H_

#include <atomic>
#include <condition_variable>
#include <functional>
#include <map>
#include <mutex>
#include <string>
#include <utility>

#include "absl/status/statusor.h"
#include "core/base/monitor.h"
#include "server/base/thread_pool.h"
#include "server/tracker/request_key.h"
#include "server/tracker/tracker.h"
#include "storage/records/job.h"

namespace fabtrack::server {

inline constexpr size_t kJobWorkers = 2;
inline constexpr size_t kMaxUnfinishedJobs = 100;
inline constexpr size_t kMaxResultBytes = size_t{32} << 20;

// What a running job is given besides its work.
struct JobContext {
  Tracker* tracker = nullptr;
  std::string creator;
  Monitor monitor;  // Takes the job's progress, and returns false when it should stop.
  Epoch epoch = 0;  // The only one in which the job may write.
};

// Thread-safe. Destroying it stops the running jobs and queues them again, for the next start.
class JobRunner {
 public:
  // Does a job's work and returns its result. It must return CANCELLED if the monitor stopped it.
  using Perform =
      std::function<absl::StatusOr<std::string>(const std::string& work, const JobContext&)>;

  struct Status {
    storage::Job job;
    double progress = 0;  // From 0 to 1. It is not stored, so a finished job has 0.
  };

  // `on_change` is called on any thread when a job has advanced. On a cluster it stores only in
  // `epoch`, so each epoch needs a new one. A follower's has 0.
  JobRunner(Tracker& tracker, Perform perform, std::function<void()> on_change, Epoch epoch = 0)
      : tracker_(&tracker),
        epoch_(epoch),
        perform_(std::move(perform)),
        on_change_(std::move(on_change)) {}
  JobRunner(const JobRunner&) = delete;
  JobRunner& operator=(const JobRunner&) = delete;
  ~JobRunner() { Stop(); }

  // Queues the jobs that an earlier daemon left waiting. Those that it was running when it died are
  // marked as failed. On a cluster, where a leader is mostly lost through no fault of a job, each
  // gets one more try.
  void Resume();

  // Tells the running jobs to stop, and starts no more. It does not wait.
  void Stop() { stopping_ = true; }
  // After Stop(), waits until the jobs that ran are stored as queued, or that has failed.
  void AwaitStopped();

  // Stores and queues a job. The caller sets its kind, title and creator, and the result has its
  // id. It pushes back (push_back.h) if kMaxUnfinishedJobs are queued or running. If `key` has come
  // before, it returns the job of that time.
  absl::StatusOr<Status> Submit(storage::Job job, std::string work, const RequestKey& key = {});
  // Cancels a queued job at once. A running job is only asked to stop, so the result still shows it
  // as running. A finished job is returned unchanged.
  absl::StatusOr<Status> Cancel(const std::string& caller, int64_t id);
  // Returns NOT_FOUND if there is no such job.
  absl::StatusOr<Status> Find(int64_t id);
  // Takes a job as read from the journal, and gives its live stage and progress if it is
  // unfinished.
  Status WithProgress(storage::Job job);

  // How many jobs are at each stage. Finished ones are counted only since this runner was made.
  std::map<storage::Job::Stage, int64_t> Tally();

 private:
  struct Unfinished {
    storage::Job job;
    std::atomic<double> progress = 0;
    std::atomic<bool> cancelled = false;
  };

  void Run(int64_t id);
  absl::StatusOr<std::string> Compute(Unfinished& running, const storage::Job& job);
  // Stores the stage of a job that a worker has, and waits out another program's lock to do so. It
  // must be called without `mutex_`, so that jobs can be listed meanwhile.
  absl::Status StoreFromWorker(storage::Job& job, const std::string* result = nullptr);
  absl::StatusOr<storage::Job> ReadJob(int64_t id);

  // Enqueue() and Store() need `mutex_`.
  void Enqueue(const storage::Job& job);
  absl::Status Store(const std::string& caller, storage::Job& job);

  Tracker* tracker_;
  Epoch epoch_;
  Perform perform_;
  std::function<void()> on_change_;
  std::atomic<bool> stopping_ = false;
  std::mutex mutex_;
  std::condition_variable job_left_;
  size_t running_count_ = 0;
  // By id. It also keeps the jobs whose end could not be stored.
  std::map<int64_t, Unfinished> unfinished_;
  std::map<storage::Job::Stage, int64_t> ended_;
  ThreadPool workers_{kJobWorkers};  // Last, so that it is joined first.
};

// Like Tracker::Write(), but tries again for as long as the disk is full or another
// program holds SQLite's lock. A job has no caller who could send its outcome again. Returns
// CANCELLED once `go_on` returns false after an attempt, or `epoch` is over.
absl::Status WritePatiently(Tracker& tracker, JournalWriter::Writer writer, Epoch epoch,
                            absl::FunctionRef<bool()> go_on);

// Returns the bytes of a job's work or result. `revision` is the job's `work` or `result` field.
absl::StatusOr<std::string> ReadJobData(Tracker& tracker, Revision revision);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_JOBS_RUNNER_H_
