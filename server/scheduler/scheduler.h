// The scheduler recommends preventive maintenance (PM), and keeps its recommendations up to date
// with events, readings and the clock. It knows nothing of gRPC or Protobuf.
//
// It works in passes. A pass works out what every recommendation should say, and appends those that
// differ to the journal. It depends on nothing that the journal does not have, so a restart or a
// resend makes no duplicate.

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

// The open recommendations, as a planner sees them.
struct Worklist {
  // A reason why the list may lack something. Clients get it as a warning.
  struct Doubt {
    enum class Kind : uint8_t {
      kStaleReadings,
      kNoModel,
      kEmptyProgram,
      kOutdatedLimits,
      kUnknownClass,
      kStopped
    };

    Kind kind = Kind::kStopped;
    std::string entity;  // Empty unless it is about one.
    std::string message;
  };

  std::vector<EntityCache::Stored> open;
  std::vector<Doubt> doubts;
  Revision revision = 0;  // The journal's last revision when the list was read.
};

// Thread-safe.
class Scheduler {
 public:
  // Queues a job that fits the health model of `program`.
  using StartFit = std::function<absl::Status(const std::string& program)>;

  // On a cluster it stores only in `epoch`, so each epoch needs a new one. A follower's has 0.
  explicit Scheduler(Tracker& tracker, Epoch epoch = 0) : tracker_(&tracker), epoch_(epoch) {}
  Scheduler(const Scheduler&) = delete;
  Scheduler& operator=(const Scheduler&) = delete;
  ~Scheduler();

  // Starts the thread that runs passes unasked. After a pass it rests ten times as long as the pass
  // took, but from 0.2 to 10 seconds.
  void Start(StartFit start_fit);
  // Tells the thread to stop and does not wait for it. A pass that is still reading histories is
  // cut short, and later passes fail with UNAVAILABLE.
  void Stop();

  // Runs a pass on all that was acked, and returns the open recommendations. If the pass fails, the
  // stored ones are returned with a doubt of kind kStopped.
  absl::StatusOr<Worklist> CurrentWorklist();
  // Runs a pass, then stores a planner's decision on recommendation `id` and returns its new state.
  // A decision that changes nothing is not stored. Returns NOT_FOUND for an unknown id.
  absl::StatusOr<EntityCache::Stored> Decide(const std::string& caller, int64_t id,
                                             const maintenance::Decision& decision);

  // Like Decide(), but takes back a dismissal, as maintenance::Reopen() describes.
  absl::StatusOr<EntityCache::Stored> Reopen(const std::string& caller, int64_t id,
                                             const maintenance::Decision& decision);

  // Calls `use` with a current snapshot and the cache, whose ledgers are updated to it. No pass can
  // run meanwhile, and `use` must not call back into the scheduler.
  absl::Status Consult(absl::FunctionRef<absl::Status(const Snapshot&, EntityCache&)> use,
                       Progress::Read read = Progress::Read::kCurrent);

  // Reads what is new in the journal, which costs far less than a pass.
  absl::Status ReadJournal();
  // Whether any program had `release: scheduled` when the journal was last read. It does not wait.
  bool has_scheduled_programs() const { return has_scheduled_programs_; }

  Epoch epoch() const { return epoch_; }

 private:
  struct Findings {
    std::vector<maintenance::Recommendation> changed;
    std::vector<Worklist::Doubt> doubts;
    std::vector<std::string> fits;
  };

  // A recommendation as it is stored, and as a planner's decision leaves it.
  struct Outcome {
    EntityCache::Stored before;
    maintenance::Recommendation after;
  };
  using Decider =
      absl::FunctionRef<absl::StatusOr<Outcome>(const Snapshot&, const EntityCache::Stored&)>;

  void Run(const StartFit& start_fit);
  // Runs a pass, and calls `decide` with recommendation `id` while it holds `cache_mutex_`. A
  // change is stored, and another pass then says whether the PM may start. Returns the
  // recommendation as it stands after that.
  absl::StatusOr<EntityCache::Stored> ApplyDecision(const std::string& caller, int64_t id,
                                                    Decider decide);

  // The methods below need `cache_mutex_`. `asked` is true if a call waits for the pass. A
  // pass that nobody asked for does not hurry the projector, raises nothing new for tools whose
  // history is still arriving, and chooses models to refit.
  absl::StatusOr<Findings> Examine(bool asked);
  absl::StatusOr<Findings> Pass(bool asked);
  absl::Status Store(const std::string& caller, std::vector<maintenance::Recommendation> changed);
  absl::StatusOr<Snapshot> Refresh(Progress::Read read);

  Tracker* tracker_;
  Epoch epoch_;
  std::mutex cache_mutex_;
  EntityCache cache_;
  Refitter refitter_;
  std::atomic<bool> has_scheduled_programs_ = false;

  std::mutex stop_mutex_;
  std::condition_variable on_stop_;
  std::atomic<bool> stopping_ = false;
  std::thread thread_;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SCHEDULER_SCHEDULER_H_
