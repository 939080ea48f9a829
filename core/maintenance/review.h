// The rules of the scheduler of preventive maintenance (PM). Given the present facts about each
// entity, they say which recommendations to raise, update, release or close. They read no clock and
// store nothing: the caller gathers the facts and stores the result.

#ifndef FABTRACK_CORE_MAINTENANCE_REVIEW_H_
#define FABTRACK_CORE_MAINTENANCE_REVIEW_H_

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/time/time.h"
#include "absl/types/span.h"
#include "core/maintenance/ledger.h"
#include "core/maintenance/program.h"
#include "core/maintenance/recommendation.h"

namespace fabtrack::maintenance {

// When a health model would have the PM done, in productive time from now.
struct PmTiming {
  Micros best_in = 0;            // Until the best time for it, which is 0 if that is now.
  Micros safe_for = kEndOfTime;  // Until a failure becomes likely.
};

// What the wear model or the fixed age makes of an entity. Neither needs a score.
struct Judgement {
  bool worn = false;   // It calls for a PM now.
  bool stale = false;  // Its readings or its model are out of date, so it raises nothing.
  double reserve = 0;  // What stands for the score: 100 when new, and 0 at the end.
  std::string cause;   // In words for a planner. It may be empty if no PM is in sight.
  // The fixed age stands in for a wear model that lacks readings, and so cannot show a recovery.
  bool provisional = false;
};

// What the health rule makes of an entity now.
struct Verdict {
  std::optional<double> score;  // From 0 to 100. Absent if no reading could be scored.
  bool stale = false;           // The score is older than the program's `stale_after`.
  // The score under which a PM is due at the entity's age. It is set only if a PM is due now, so
  // setting it is what asks for a recommendation.
  std::optional<double> boundary;
  std::vector<std::string> blamed;  // The sensors to blame for a low score.

  // After a correction, these decide whether a PM that was raised before it still stands.
  bool worn = false;          // The score, stale or not, is under the boundary.
  bool awaits_model = false;  // That cannot be told, as the model must be fitted again first.
  int64_t corrected = 0;      // The last correction of the data of any entity of the program.

  // Absent unless a model has a PM in sight, which should reach about twice as far as the program's
  // notice. A PM that health has raised is withdrawn when it is out of sight.
  std::optional<PmTiming> timing;
  // There is no usable model, so the sensors' limits and the rule's `alarm_below` decide.
  bool by_limits = false;
  // The sensor whose latest value is farthest from its target, and how many half-widths that is.
  std::string farthest_sensor;
  double farthest_distance = 0;

  // Present if the PM goes by the wear model or the fixed age. `boundary` is then never set.
  std::optional<Judgement> judgement;
};

// Where the PM calendar has put a PM.
struct PlannedStart {
  Micros time = kEndOfTime;  // kEndOfTime if it has no start.
  bool pinned = false;       // A planner chose the time.
};

// The present facts about one entity. A review needs them for each entity that has a program or
// recommendations, and for its peers: the entities that can do its work while it is down. A
// standing owns nothing that it points to.
struct Standing {
  std::string name;
  bool down = false;
  bool catching_up = false;          // Its history is still arriving, so nothing new is raised.
  const Program* program = nullptr;  // Null if no program covers the entity.
  const Ledger* ledger = nullptr;    // Required with `program`, and must be advanced to now.
  const Verdict* verdict = nullptr;  // Required if the program has a health rule.
  const Slots* slots = nullptr;      // Its latest recommendations. Null if it has none.
  std::optional<int64_t> wip;  // The work in process at its tool set. Absent if unknown or stale.

  // Its groups of peers, as indexes into the standings under review. A tool has the tools of its
  // tool set, and a module has the alternatives of each step that it is in. A group may include the
  // entity itself.
  std::vector<const std::vector<size_t>*> peers;

  // The revision of the last correction of its data, such as a retraction. A recommendation from
  // before that stays open only if it would be raised now.
  int64_t corrected = 0;
  Micros retired = kEndOfTime;  // From then on it has no PMs.

  // At most one of these two and `down` is set.
  bool nonscheduled = false;
  bool untracked = false;

  bool pm_paused =
      false;  // It is nonscheduled, but was in a PM less than a day ago that may go on.

  // For a module, the index of its tool's standing.
  std::optional<size_t> tool;
  // For a cluster tool, the steps of each of its process sets that are in use, where each step has
  // the standings of its alternative modules.
  std::vector<std::vector<std::vector<size_t>>> process_sets;

  // Under ReleaseRule::kScheduled, the planned start of each class's next PM. It is empty under any
  // other rule.
  std::vector<PlannedStart> planned_starts;
};

// Returns the recommendations that are new or have changed, the closed ones first. New ones have an
// id of 0. After they are stored, a review of the same facts returns none.
std::vector<Recommendation> Review(absl::Span<const Standing> standings, Micros now);
// The same, with months counted and times worded by the calendar of `zone`, and not of UTC.
std::vector<Recommendation> Review(absl::Span<const Standing> standings, Micros now,
                                   absl::TimeZone zone);

// A review changes only the latest recommendation of a slot. This checks an older one that is done
// against the entity's `ledger`, for showing it. If the PM has moved, it gets the new time. If the
// history no longer has that PM, it becomes a withdrawn one.
void CheckDone(const Program& program, const Ledger& ledger, Recommendation& closed);

}  // namespace fabtrack::maintenance

#endif  // FABTRACK_CORE_MAINTENANCE_REVIEW_H_
