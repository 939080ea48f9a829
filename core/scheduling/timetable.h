// A schedule of one area in the making. Tasks are placed and lifted one at a time, and each change
// says what it costs, move costs included. A lifted task costs nothing and takes nothing, and
// placing one never lowers the cost; the search relies on that to give up early.
//
// Tasks are given by their indices in the area. A timetable is not thread-safe.

#ifndef FABTRACK_CORE_SCHEDULING_TIMETABLE_H_
#define FABTRACK_CORE_SCHEDULING_TIMETABLE_H_

#include <optional>
#include <vector>

#include "absl/types/span.h"
#include "core/scheduling/backlog.h"
#include "core/scheduling/model.h"
#include "core/scheduling/occupancy.h"
#include "core/scheduling/tool_capacity.h"

namespace fabtrack::scheduling {

class Timetable {
 public:
  static constexpr int kLifted = -1;  // The start of a task that is not placed.

  struct Range {
    int first = 0;
    int last = 0;
  };

  // The first slot in which a task would break a rule.
  struct Obstacle {
    Rule rule = Rule::kEntity;
    int slot = 0;
  };

  // Chance in the choice of a start: `scale * by_start[start]` is added to each start's cost before
  // they are compared. No entry is negative, and there is one for each start or none at all.
  struct Noise {
    absl::Span<const float> by_start;
    double scale = 0;
  };

  // At first every task is lifted. `area` must outlive this.
  explicit Timetable(const Area& area);

  const Area& area() const { return area_; }
  const Starts& starts() const { return starts_; }
  bool IsPlaced(int task) const { return starts_[task] != kLifted; }

  // Places a lifted task, whether or not it fits. Returns by how much the cost rises.
  double Place(int task, int start);
  // Lifts a placed task. Returns by how much the cost falls.
  double Lift(int task);
  // Changes every task's start to that in `starts`, which may be kLifted.
  void Assign(const Starts& starts);

  // The slot from which the task's window counts: the start of the task that it follows, or 0.
  int OriginOf(int task) const;
  // The starts that the task's `earliest` allows, and that of a placed task that follows it.
  Range RangeOf(int task) const;
  // The placed tasks, among `candidates`, that are under way in any of the slots [from, to).
  std::vector<int> UnderWay(absl::Span<const int> candidates, int from, int to) const;

  // The rest are about a task that is lifted.

  std::optional<Obstacle> FindObstacle(int task, int start) const;
  // Whether the start is in range and allowed, and has no obstacle.
  bool Fits(int task, int start) const;
  // The two parts of what Place would return. The first includes the change for its follower.
  double TimingCost(int task, int start) const;
  double WaitingCost(int task, int start);
  // The capacity that the task would take over its slots, less what it would take if its tool were
  // otherwise up. It is negative where the task gains from being bundled with others.
  Work LossFromOverlap(int task, int start);
  // The start that fits and costs least; the first of those that tie. It is absent if every start
  // that fits costs more than `limit`.
  std::optional<int> BestStart(int task, double limit, const Noise& noise);

 private:
  double WindowCost(const Area::Task& task, int origin, int start) const;
  // Adds (1) or removes (-1) a cause for a part to be down, and returns the rise in cost.
  double ChangeCapacity(int tool, e10::PartId part, int from, int to, int change);

  const Area& area_;
  Starts starts_;
  Occupancy occupancy_;
  std::vector<ToolCapacity> tools_;
  std::vector<Backlog> backlogs_;  // By tool set.
  std::vector<Work> losses_;       // Working space, by slot.
};

}  // namespace fabtrack::scheduling

#endif  // FABTRACK_CORE_SCHEDULING_TIMETABLE_H_
