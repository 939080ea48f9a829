// A recommendation is the advice to do one preventive maintenance (PM) on one entity. The scheduler
// raises and updates it (review.h), and a planner, who is a person, may accept, defer or dismiss
// it.

#ifndef FABTRACK_CORE_MAINTENANCE_RECOMMENDATION_H_
#define FABTRACK_CORE_MAINTENANCE_RECOMMENDATION_H_

#include <cstdint>
#include <map>
#include <optional>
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

// What an entity's health asks for, as a part of a recommendation.
struct HealthAlarm {
  Period window;           // From when health calls for the PM to when it is overdue.
  bool forecast = false;   // The best time for the PM is still to come, at about `window.from`.
  bool by_limits = false;  // Limits raised it, as there was no usable model.
  std::string cause;
  Micros renewed = kBeginningOfTime;  // The start of the life that it is about.
  // The score and the age when it was raised or dismissed. An age of 0 means that it is not known.
  double score = 0;
  Micros age = 0;
  int64_t corrected = 0;  // The last correction of the program's data that it was checked against.

  bool operator==(const HealthAlarm&) const = default;
};

// An entity has at most one open recommendation for each PM class. The class's interval may call
// for it, or the entity's health, or both, and that may change while it is open.
struct Recommendation {
  bool open() const { return stage != Stage::kDismissed && stage != Stage::kDone; }

  // Whether a planner said no to it, as opposed to the scheduler's withdrawing it.
  bool dismissed_by_planner() const;

  // Whether its interval and whether health call for it now, whichever of them raised it.
  bool for_interval() const { return IsReal(interval_due) || (!by_health && !alarm); }
  bool for_health() const { return alarm || (by_health && !IsReal(interval_due)); }

  bool may_start() const {
    return stage == Stage::kReleased || (stage == Stage::kAccepted && !waiting);
  }

  // `marks` and `other_marks` by what they hold.
  const std::vector<Micros>& dismissals() const { return by_health ? other_marks : marks; }
  std::vector<Micros>& dismissals() { return by_health ? other_marks : marks; }
  const std::vector<Micros>& alarms() const { return by_health ? marks : other_marks; }
  std::vector<Micros>& alarms() { return by_health ? marks : other_marks; }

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
  // When the previous PM of the class ended. One that starts after this time closes the
  // recommendation. If it is for health and has no `alarm`, this is when the entity was renewed.
  Micros last_pm = kBeginningOfTime;
  double score = 0;  // If it is for health, the score when it was raised or dismissed.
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
  // The name that the class had before it was renamed, or empty if that is `pm_class`.
  std::string first_class;

  // Present while health calls for it. Use AlarmOf() to read it.
  std::optional<HealthAlarm> alarm;
  // When the class's interval ends, if that calls for a PM which has an `alarm` or is `by_health`.
  Micros interval_due = kEndOfTime;
  // The marks of the other kind than `marks`, which it gets when both call for it.
  std::vector<Micros> other_marks;

  Micros decided = kBeginningOfTime;  // When `planner` decided on it.
  bool reopened = false;              // That decision was to take back a dismissal.
  bool waiting = false;               // It is accepted, but is not due yet or is held.
  // It may start only because the entity is not running, and is judged anew once it runs again.
  bool released_while_stopped = false;
  Micros done_at = kBeginningOfTime;  // The start of the PM or repair that closed it.

  bool operator==(const Recommendation&) const = default;
};

// The latest recommendation, open or closed, in each slot of an entity. There is a slot for each PM
// class, whose key is its name in lower case, and one for health, whose key is empty. A
// recommendation stays in the slot that it was raised in.
using Slots = std::map<std::string, Recommendation>;

// Returns the key of `recommendation` in Slots.
std::string SlotOf(const Recommendation& recommendation);

// Appends `time` to the recommendation's marks, of which the latest 64 are kept.
void Mark(Micros time, Recommendation& recommendation);
void Mark(Micros time, std::vector<Micros>& marks);

// Returns what health asks for, if the recommendation is for_health(). For one that is `by_health`
// and has no `alarm`, that is made from its other fields.
std::optional<HealthAlarm> AlarmOf(const Recommendation& recommendation);

// Removes the mark of the recommendation's alarm, so that the alarm no longer decides the class of
// a later PM that names none.
void UnmarkAlarm(Recommendation& recommendation);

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

// Takes back the planner's dismissal of `dismissed`, in the name of `decision`'s planner. `latest`
// is the latest recommendation of its slot, which may be the same one, and is what changes: it is
// open afterwards, and the next review gives it its dates. Reopening an open one changes nothing.
// Returns FAILED_PRECONDITION if no planner dismissed it, or if a later one is closed too.
absl::Status Reopen(const Decision& decision, Micros now, const Recommendation& dismissed,
                    Recommendation& latest);

}  // namespace fabtrack::maintenance

#endif  // FABTRACK_CORE_MAINTENANCE_RECOMMENDATION_H_
