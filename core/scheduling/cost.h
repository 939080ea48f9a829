// What a schedule costs. For each tool set, with its tools' capacities (model.h) summed:
//
//   backlog[t] = max(0, backlog[t-1] + demand[t] - capacity[t])
//
// The cost is each set's weight times the sum of its backlog over the slots, plus each task's costs
// of starting early, late and overdue.

#ifndef FABTRACK_CORE_SCHEDULING_COST_H_
#define FABTRACK_CORE_SCHEDULING_COST_H_

#include <algorithm>

#include "core/scheduling/model.h"

namespace fabtrack::scheduling {

struct Cost {
  double waiting = 0;  // Of the backlogs.
  double timing = 0;   // The tasks' early, late and start costs.
  double overdue = 0;
  // The tasks' move costs. The search counts them, but they are no part of the total, since they
  // only keep a plan steady.
  double moves = 0;

  double Total() const { return waiting + timing + overdue; }
};

// `starts` has a start from 0 to `slots` for each task. It need not keep the rules.
Cost CostOf(const Model& model, const Starts& starts);

// The cost of the backlogs if there were no tasks. No schedule costs less.
double CostWithoutPms(const Model& model);

// The parts of one task's cost follow. `origin` is the slot from which its window counts: the start
// of the task that it follows, or else 0.

inline double OffDueCost(const Area& area, const Area::Task& task, int origin, int start) {
  const int late = start - origin - task.due;
  if (late >= 0) {
    const int in_margin = std::clamp(start - origin - (task.latest - task.margin), 0, task.margin);
    return (task.late_cost * late) + (task.margin_cost * in_margin);
  }
  return task.before && start == area.slots ? 0 : task.early_cost * -late;
}

inline double OverdueCost(const Area& area, const Area::Task& task, int origin, int start) {
  return area.overdue_cost * std::max(0, start - origin - task.latest);
}

inline double MoveCost(const Area::Task& task, int start) {
  return task.previous_start.value_or(start) == start ? 0 : task.move_cost;
}

}  // namespace fabtrack::scheduling

#endif  // FABTRACK_CORE_SCHEDULING_COST_H_
