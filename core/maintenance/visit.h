// A visit is one occasion on which an entity gets preventive maintenance (PM). It starts with the
// first PM work, and lasts until the entity is productive again or has been up for a day since the
// last of that work. So a PM that pauses for a shift break, a weekend or a part is still one visit.
// A tool's own automatic cleans are no PM work.
//
// The scheduler, the lives that a health model is fitted to, and the measurements for a PM plan all
// count visits with a VisitFinder, by way of a ledger (ledger.h).

#ifndef FABTRACK_CORE_MAINTENANCE_VISIT_H_
#define FABTRACK_CORE_MAINTENANCE_VISIT_H_

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "core/base/time.h"
#include "core/e10/catalog.h"
#include "core/e10/tool_mapper.h"

namespace fabtrack::maintenance {

// The uptime without production that ends a visit.
inline constexpr Micros kUptimeAfterVisit = kDay;
// A visit ignores the names after so many different ones.
inline constexpr size_t kMaxClassesInVisit = 200;

// A PM class that the host named during a visit. The name need not be one of a program's.
struct NamedClass {
  std::string name;  // As it was first written. Names that differ in ASCII case are one class.
  Micros start = 0;  // When it was first named.
  // The time for which the host reported it. Classes that are reported together, as in
  // "weekly;monthly", share that time equally.
  Micros share = 0;
  // The PM work that may have been for it. That is all of the visit's, except for the unbroken
  // stretches of work that name other classes and not this one.
  Micros work = 0;
  // The part of `work` for which the host reported only other classes, or which came before a pause
  // and before the class was named.
  Micros doubtful_work = 0;

  bool operator==(const NamedClass&) const = default;
};

struct Visit {
  // Returns null if the visit has not named the class.
  const NamedClass* Find(absl::string_view pm_class) const;

  // From the start of the first PM work to the end of the last so far.
  Period period;
  std::vector<NamedClass> classes;  // In the order of their naming. Empty if it named none.
  Micros work = 0;                  // The time in PM, which leaves out every pause.
  // The part of `work` for which the entity was in scheduled downtime (SDT). It is less only for a
  // process set or cluster tool that ran on during the PM of a module.
  Micros work_while_down = 0;
  // The rest of the stays in SDT that had some of the work, such as waiting and qualification. It
  // includes the time in such a stay before `period`.
  Micros setup = 0;

  bool operator==(const Visit&) const = default;
};

// What an entity is doing, as far as visits are concerned.
struct Activity {
  e10::BasicState state = e10::BasicState::kUntracked;
  // Present during PM work. It has the names of the classes with ";" between them, or is empty.
  std::optional<std::string> pm;

  bool operator==(const Activity&) const = default;
};

// Returns what `part` is doing, for use in e10::Observer::OnChange(), where `state` does not yet
// have the condition `after` of the part `changed`. A process set or cluster tool has no PMs of its
// own. It has the PM work of each of its modules that names a class, and work that names none only
// if that puts it into PM too and the module is not among `with_classes`, the parts that have PM
// classes of their own.
Activity ActivityOf(const e10::Tool& tool, const e10::PartSet& with_classes,
                    const e10::ToolState& state, e10::PartId part, e10::PartId changed,
                    const e10::Condition& after);

// Returns the names in a text such as "weekly; monthly", without the spaces around them.
std::vector<absl::string_view> SplitClasses(absl::string_view names);

// Finds the visits of one entity. Calls must come in order of time. It can be copied at any point,
// and the copy fed the rest later.
class VisitFinder {
 public:
  // Both let time pass up to `time`, and return the visit that this ends, if any. Enter() then
  // notes what the entity does from that time on, which may end a visit too, or start one.
  std::optional<Visit> AdvanceTo(Micros time);
  std::optional<Visit> Enter(Micros time, const Activity& activity);

  // Ends the visit under way, if there is one, and returns it.
  std::optional<Visit> EndVisit();

  // The visit under way, with its figures up to the time of the last call.
  const std::optional<Visit>& visit() const { return visit_; }
  const Activity& activity() const { return activity_; }

 private:
  void AddWork(Micros length);
  void StartWork();

  Micros now_ = kBeginningOfTime;
  Activity activity_;
  std::optional<Visit> visit_;
  Micros uptime_ = 0;  // Since the last PM work.

  // These describe the present stay in SDT.
  bool stay_has_work_ = false;
  Micros stay_before_work_ = 0;

  // A stretch is unbroken PM work. The vectors hold indexes into the visit's classes.
  Micros earlier_unnamed_work_ = 0;  // In the visit's past stretches that named no class.
  Micros stretch_work_ = 0;
  Micros stretch_named_work_ = 0;  // The part of it for which some class was reported.
  std::vector<size_t> stretch_classes_;
  std::vector<size_t> reported_classes_;  // Those that `activity_` names.
};

}  // namespace fabtrack::maintenance

#endif  // FABTRACK_CORE_MAINTENANCE_VISIT_H_
