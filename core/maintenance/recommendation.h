// A recommendation is the advice to do one preventive maintenance (PM) on one entity. The scheduler
// raises and updates it (review.h), and a planner, who is a person, may accept, defer or dismiss
// it.

#ifndef FABTRACK_CORE_MAINTENANCE_RECOMMENDATION_H_
#define FABTRACK_CORE_MAINTENANCE_RECOMMENDATION_H_

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/time/time.h"
#include "core/base/time.h"

namespace fabtrack::maintenance {

// Where a recommendation stands.
//
//   kUpcoming   The PM is not due yet.
//   kHeld       It is due, but the program's release rule says to wait.
//   kReleased   It may start.
//   kAccepted   A planner has taken it on.
//   kDeferred   A planner has set it aside until some time.
//   kDismissed  A planner has skipped it, or the scheduler has withdrawn it.
//   kDone       The history shows the PM, or a repair that overtook a PM raised by health.
enum class Stage : uint8_t { kUpcoming, kHeld, kReleased, kAccepted, kDeferred, kDismissed, kDone };

// Who has brought a recommendation to Stage::kDismissed.
enum class Dismisser : uint8_t { kUnspecified, kPlanner, kScheduler };

// An entity has at most one open recommendation for each PM class, and one for its health.
struct Recommendation {
  bool open() const { return stage != Stage::kDismissed && stage != Stage::kDone; }

  // Whether a planner said no to it, as opposed to the scheduler's withdrawing it.
  bool dismissed_by_planner() const;

  int64_t id = 0;  // 0 until it is stored.
  std::string entity;
  bool by_health = false;  // Whether the health rule raised it, and not an interval.
  // If `by_health`, this is the program's first class that renews, or empty if it has no classes.
  std::string pm_class;
  std::string program;

  Stage stage = Stage::kUpcoming;
  Period window;          // From when the PM is due to when it is overdue.
  std::string cause;      // Why it is due.
  std::string situation;  // Why it is in its stage, in words for people. It may be empty.

  // The last planner to decide on it, and the grounds that they gave. Empty if nobody has.
  std::string planner;
  std::string grounds;
  Micros deferred_until = kBeginningOfTime;

  // The remaining fields are what the scheduler needs to go on after a restart.
  //
  // When the previous PM of the class ended or, if `by_health`, when the entity was last renewed. A
  // PM that starts after this time closes the recommendation.
  Micros last_pm = kBeginningOfTime;
  double score = 0;  // If `by_health`, the health score when it was raised or dismissed.
  // Times that each recommendation hands on to the next of its slot, oldest first. For a PM class,
  // they are when planners dismissed one. For health, they are when one was raised, leaving out
  // those that a planner then dismissed.
  std::vector<Micros> marks;

  // Set once the stage is kDismissed. If a program that makes its own recommendations leaves it
  // unspecified, one with no `situation` counts as dismissed by a planner.
  Dismisser dismisser = Dismisser::kUnspecified;

  // The revision of the last correction, such as a retraction, that it has been checked against.
  int64_t corrected = 0;
  // The name that the entity had before it was renamed or merged, or empty if that is `entity`. The
  // recommendation goes with this name, so revoking the rename or merge takes it back too.
  std::string first_name;

  bool operator==(const Recommendation&) const = default;
};

// The latest recommendation, open or closed, in each slot of an entity. There is a slot for each PM
// class, whose key is its name in lower case, and one for health, whose key is empty.
using Slots = std::map<std::string, Recommendation>;

// Returns the key of `recommendation` in Slots.
std::string SlotOf(const Recommendation& recommendation);

// Appends `time` to the recommendation's marks, of which the latest 64 are kept.
void Mark(Micros time, Recommendation& recommendation);

// Explains a recommendation to a planner, as in:
//
//   health 42 is under the boundary of 55 at age 310 h; held while ETCH-02 is down; due by 14:00
//
// Times are shown in `zone`, and with their date unless they fall on the day of `now`.
std::string ReasonFor(const Recommendation& recommendation, absl::TimeZone zone, Micros now);

// What a planner has decided about a recommendation.
struct Decision {
  Stage stage = Stage::kAccepted;  // Must be kAccepted, kDeferred or kDismissed.
  std::string planner;
  std::string grounds;
  Micros until = kBeginningOfTime;  // When a deferral ends.
};

// Applies `decision` to `recommendation`. Repeating a decision is harmless, even a dismissal. Any
// other decision on a closed recommendation gives FAILED_PRECONDITION, and a deferral that does not
// end after `now` gives INVALID_ARGUMENT. After an error nothing has changed.
absl::Status Decide(const Decision& decision, Micros now, Recommendation& recommendation);

}  // namespace fabtrack::maintenance

#endif  // FABTRACK_CORE_MAINTENANCE_RECOMMENDATION_H_
