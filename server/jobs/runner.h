// Runs stored jobs on a few threads. It knows nothing of gRPC or Protobuf: work and results are
// bytes.

#ifndef FABTRACK_SERVER_JOBS_RUNNER_H_
#define FABTRACK_SERVER_JOBS_RUNNER_H_

#include <atomic>
#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <utility>

#include "absl/status/statusor.h"
#include "core/base/monitor.h"
#include "server/base/thread_pool.h"
#include "server/tracker/tracker.h"
#include "storage/job_record.h"

namespace fabtrack::server {

inline constexpr size_t kJobWorkers = 2;
inline constexpr size_t kMaxUnfinishedJobs = 100;
inline constexpr size_t kMaxResultBytes = size_t{32} << 20;

struct JobContext {
  Tracker* tracker = nullptr;
  std::string creator;
  Monitor monitor;
};

// Thread-safe. Destroying it stops the running jobs and queues them again, for the next start.
class JobRunner {
 public:
  using Perform =
      std::function<absl::StatusOr<std::string>(const std::string& work, const JobContext&)>;

  struct Status {
    storage::Job job;
    double progress = 0;
  };

  // `on_change` is called on any thread when a job has advanced.
  JobRunner(Tracker& tracker, Perform perform, std::function<void()> on_change)
      : tracker_(&tracker), perform_(std::move(perform)), on_change_(std::move(on_change)) {}
  JobRunner(const JobRunner&) = delete;
  JobRunner& operator=(const JobRunner&) = delete;
  ~JobRunner() { stopping_ = true; }

  // Takes up the jobs that an earlier daemon left. Those that it was running when it died fail.
  void Resume();

  // `job` needs its kind, title and creator.
  absl::StatusOr<Status> Submit(storage::Job job, std::string work);
  absl::StatusOr<Status> Cancel(const std::string& caller, int64_t id);
  absl::StatusOr<Status> Find(int64_t id);
  // Brings a stored job up to date.
  Status WithProgress(storage::Job job);

  // How many jobs are at each stage. Ended ones are counted since the start.
  std::map<storage::Job::Stage, int64_t> Tally();

 private:
  struct Unfinished {
    storage::Job job;
    std::atomic<double> progress = 0;
    std::atomic<bool> cancelled = false;
  };

  void Run(int64_t id);
  absl::StatusOr<std::string> Compute(Unfinished& running, const storage::Job& job);
  absl::StatusOr<storage::Job> ReadJob(int64_t id);

  // These need `mutex_`.
  void Enqueue(const storage::Job& job);
  absl::Status Store(const std::string& caller, storage::Job& job,
                     std::optional<std::string> result = std::nullopt);

  Tracker* tracker_;
  Perform perform_;
  std::function<void()> on_change_;
  std::atomic<bool> stopping_ = false;
  std::mutex mutex_;
  std::map<int64_t, Unfinished> unfinished_;  // And those whose end could not be stored.
  std::map<storage::Job::Stage, int64_t> ended_;
  ThreadPool workers_{kJobWorkers};  // Last, so that it is joined first.
};

absl::StatusOr<std::string> ReadJobData(Tracker& tracker, Revision revision);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_JOBS_RUNNER_H_
