// Keeps the recommendations up with events, readings and the clock. It knows nothing of gRPC or
// Protobuf.
//
// A pass works out what every recommendation should say and stores those that differ. Nothing else
// is remembered that the journal does not have, so a restart or a resend makes no duplicate.

#ifndef FABTRACK_SERVER_SCHEDULER_SCHEDULER_H_
#define FABTRACK_SERVER_SCHEDULER_SCHEDULER_H_

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <functional>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "server/scheduler/entity_cache.h"
#include "server/scheduler/refitter.h"
#include "server/tracker/tracker.h"

namespace fabtrack::server {

inline constexpr const char* kSchedulerName = "scheduler";  // As the sender in the journal.

struct Worklist {
  struct Doubt {
    enum class Kind : uint8_t { kStaleReadings, kNoModel, kEmptyProgram, kStopped };

    Kind kind = Kind::kStopped;
    std::string entity;  // Empty unless it is about one.
    std::string message;
  };

  std::vector<EntityCache::Stored> open;
  std::vector<Doubt> doubts;
  Revision revision = 0;
};

// Thread-safe.
class Scheduler {
 public:
  using StartFit = std::function<absl::Status(const std::string& program)>;

  explicit Scheduler(Tracker& tracker) : tracker_(&tracker) {}
  Scheduler(const Scheduler&) = delete;
  Scheduler& operator=(const Scheduler&) = delete;
  ~Scheduler();

  // Starts the thread that runs passes by itself, for at most a tenth of the time.
  void Start(StartFit start_fit);
  // Cuts short a first pass that is still reading histories.
  void Stop();

  // These run a pass first, on all that was acked.
  absl::StatusOr<Worklist> CurrentWorklist();
  absl::StatusOr<EntityCache::Stored> Decide(const std::string& caller, int64_t id,
                                             const maintenance::Decision& decision);

  // Lends the cache, refreshed to a current snapshot.
  absl::Status Consult(absl::FunctionRef<absl::Status(const Snapshot&, EntityCache&)> use);

 private:
  struct Findings {
    std::vector<maintenance::Recommendation> changed;
    std::vector<Worklist::Doubt> doubts;
    std::vector<std::string> fits;
  };

  void Run(const StartFit& start_fit);

  // These need `cache_mutex_`. A pass that nobody has asked for does not hurry the projector,
  // waits for history that is still arriving, and chooses models to refit.
  absl::StatusOr<Findings> Examine(bool asked);
  absl::StatusOr<Findings> Pass(bool asked);
  absl::Status Store(const std::string& caller, std::vector<maintenance::Recommendation> changed);
  absl::StatusOr<Snapshot> Refresh(Progress::Read read);

  Tracker* tracker_;
  std::mutex cache_mutex_;
  EntityCache cache_;
  Refitter refitter_;

  std::mutex stop_mutex_;
  std::condition_variable on_stop_;
  std::atomic<bool> stopping_ = false;
  std::thread thread_;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SCHEDULER_SCHEDULER_H_
