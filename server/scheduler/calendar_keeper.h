// Keeps the PM calendar (core/calendar/plan.h) planned, and stores its bookings in the journal,
// from where the scheduler releases PMs. It knows nothing of gRPC or Protobuf.
//
// Its thread searches for a better plan when something that matters has changed, and holds no lock
// or snapshot meanwhile. A call never waits for that search. It gets the stored plan fitted to the
// present situation, or, if there are so few PMs that it takes a moment, searches for itself.

#ifndef FABTRACK_SERVER_SCHEDULER_CALENDAR_KEEPER_H_
#define FABTRACK_SERVER_SCHEDULER_CALENDAR_KEEPER_H_

#include <atomic>
#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/calendar/plan.h"
#include "server/scheduler/situation_reader.h"

namespace fabtrack::server {

// A plan with the situation that its indexes refer to.
struct CalendarView {
  calendar::Situation situation;
  calendar::Plan plan;
  Revision revision = 0;
};

// Thread-safe.
class CalendarKeeper {
 public:
  struct PinRequest {
    std::string id;
    std::optional<Micros> start;  // Absent to take a pin back.
    std::string planner;
    bool validate_only = false;
  };

  // The plan before and after a pin. Both refer to the situation of `after`.
  struct PinOutcome {
    std::string id;  // The PM's id in the calendar.
    calendar::Plan before;
    CalendarView after;
  };

  // `tracker` and `scheduler` must outlive it.
  CalendarKeeper(Tracker& tracker, Scheduler& scheduler)
      : tracker_(&tracker), scheduler_(&scheduler), reader_(tracker, scheduler) {}
  CalendarKeeper(const CalendarKeeper&) = delete;
  CalendarKeeper& operator=(const CalendarKeeper&) = delete;
  ~CalendarKeeper();

  // Starts the thread. After a round it rests ten times as long as that took, but from 1 to 60
  // seconds. Without the thread, every call searches for itself, however many PMs there are.
  void Start();
  // For a follower in a cluster, in place of Start(): no call searches, since a plan that the
  // leader has not stored would differ from node to node.
  void Follow() { following_ = true; }
  // Cuts a search short, and does not wait for the thread.
  void Stop();

  // Returns the calendar for `next` from now, by all that was acked.
  absl::StatusOr<CalendarView> Current(Micros next);
  // Brings the bookings up to date if there is no thread to do so.
  absl::Status PlanUnlessStarted();

  // The errors are those of calendar::FindOccurrence() and calendar::Pin().
  absl::StatusOr<PinOutcome> Pin(const std::string& caller, const PinRequest& request);

  // Calls `decide`, which stores a planner's decision in the worklist, so that no plan from before
  // that decision is stored after it.
  absl::StatusOr<EntityCache::Stored> Decide(
      absl::FunctionRef<absl::StatusOr<EntityCache::Stored>()> decide);

 private:
  void Run();
  absl::Status SearchUnasked();
  // The steps that a call may spend on a plan like `draft`.
  int64_t StepsOfCall(const calendar::Plan& draft) const;
  bool IsSettled(const calendar::Plan& draft) const {
    return draft.changed.empty() && draft.digest == searched_digest_;
  }

  // These two need `turn_mutex_`.
  absl::Status StoreSearched(const calendar::Plan& plan);
  absl::Status Store(const std::string& caller, const std::vector<calendar::BookedSeries>& changed);

  Tracker* tracker_;
  Scheduler* scheduler_;
  SituationReader reader_;

  std::mutex turn_mutex_;  // Held to store bookings, and throughout a pin or a decision.
  // It rises whenever bookings or a decision are stored. A plan that was begun under another value
  // is not stored as it is.
  std::atomic<int64_t> generation_ = 0;
  std::atomic<size_t> searched_digest_ = 0;  // Of the last plan that came from a search.

  std::mutex stop_mutex_;
  std::condition_variable on_stop_;
  std::atomic<bool> started_ = false;
  std::atomic<bool> following_ = false;
  std::atomic<bool> stopping_ = false;
  std::thread thread_;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SCHEDULER_CALENDAR_KEEPER_H_
