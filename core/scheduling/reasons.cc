#include "core/scheduling/reasons.h"

#include <algorithm>

#include "core/scheduling/cost.h"
#include "core/scheduling/timetable.h"

namespace fabtrack::scheduling {
namespace {

// A smaller difference of cost or capacity may be an error of rounding.
constexpr double kLeastDifference = 1e-6;

// Finds the reason for one task, which is lifted from the timetable meanwhile.
class ReasonFinder {
 public:
  ReasonFinder(Timetable& timetable, int task, int start)
      : timetable_(timetable),
        area_(timetable.area()),
        own_(area_.tasks[task]),
        task_(task),
        start_(start),
        due_(std::clamp(timetable.OriginOf(task) + own_.due, timetable.RangeOf(task).first,
                        area_.slots)) {}

  Reason Find() const {
    if (own_.pinned_start) return {Kind::kPinned};
    if (Overlap(start_) < -kLeastDifference) {
      if (const auto other = Neighbour(start_, false)) return {Kind::kBundled, other};
    }
    if (start_ == due_) return {start_ == area_.slots ? Kind::kNotYetDue : Kind::kWhenDue};
    if (std::optional<Reason> reason = FindBrokenRule()) {
      reason->free_from = FirstFreeStart();
      return *reason;
    }
    return FindHigherCost();
  }

 private:
  using Kind = Reason::Kind;

  double Overlap(int start) const {
    return static_cast<double>(timetable_.LossFromOverlap(task_, start)) / kToolSlot;
  }

  // The longest of the tool's tasks that would overlap this one at `start`, either on the same
  // entity or on the others.
  std::optional<size_t> Neighbour(int start, bool same_entity) const {
    const Area::Task* longest = nullptr;
    for (const int task :
         timetable_.UnderWay(area_.tools[own_.tool].tasks, start, start + own_.duration)) {
      const Area::Task& other = area_.tasks[task];
      if ((other.part == own_.part) != same_entity) continue;
      if (longest == nullptr || other.duration > longest->duration) longest = &other;
    }
    return longest == nullptr ? std::nullopt : std::optional(longest->index);
  }

  std::optional<Reason> FindBrokenRule() const {
    if (!MayStart(area_, own_, due_)) return Reason{Kind::kNotAllowed};
    const std::optional<Timetable::Obstacle> obstacle = timetable_.FindObstacle(task_, due_);
    if (!obstacle) return std::nullopt;
    if (const auto other = Neighbour(due_, true)) return Reason{Kind::kEntityBusy, other};
    return Reason{obstacle->rule == Rule::kCrew ? Kind::kNoTechnician : Kind::kToolLimit};
  }

  int FirstFreeStart() const {
    int start = due_;
    while (!MayStart(area_, own_, start) || timetable_.FindObstacle(task_, start)) ++start;
    return start;
  }

  // Names the cost that would rise most if the task started when it is due.
  Reason FindHigherCost() const {
    const double waiting =
        timetable_.WaitingCost(task_, due_) - timetable_.WaitingCost(task_, start_);
    const double follower = FollowerCost(due_) - FollowerCost(start_);
    const double most = std::max({waiting, follower, kLeastDifference});
    if (follower == most || due_ > timetable_.RangeOf(task_).last) {
      return {Kind::kNextOne, area_.tasks[*own_.after].index};
    }
    if (waiting == most) {
      // A neighbour is no cause if being with it would save capacity.
      const auto other = Overlap(due_) > -kLeastDifference ? Neighbour(due_, false) : std::nullopt;
      return {other ? Kind::kApart : Kind::kLessWaiting, other};
    }
    return {MoveCost(own_, due_) > MoveCost(own_, start_) ? Kind::kSteady : Kind::kNoDifference};
  }

  double FollowerCost(int start) const {
    if (!own_.after) return 0;
    const Area::Task& after = area_.tasks[*own_.after];
    const int its_start = timetable_.starts()[*own_.after];
    return OffDueCost(area_, after, start, its_start) + OverdueCost(area_, after, start, its_start);
  }

  Timetable& timetable_;
  const Area& area_;
  const Area::Task& own_;
  int task_;
  int start_;
  int due_;  // The start that is nearest to its `due`.
};

}  // namespace

std::vector<Reason> Explain(const Model& model, const Starts& starts) {
  std::vector<Reason> reasons(model.task_count);
  for (const Area& area : model.areas) {
    Timetable timetable(area);
    timetable.Assign(area.Pick(starts));
    for (int task = 0; task < std::ssize(area.tasks); ++task) {
      const Area::Task& own = area.tasks[task];
      Reason& reason = reasons[own.index];
      timetable.Lift(task);
      reason = ReasonFinder(timetable, task, starts[own.index]).Find();
      timetable.Place(task, starts[own.index]);
      const int origin = timetable.OriginOf(task);
      reason.earliest = origin + own.earliest;
      reason.due = origin + own.due;
      reason.latest = origin + own.latest;
    }
  }
  return reasons;
}

}  // namespace fabtrack::scheduling
