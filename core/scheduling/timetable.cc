#include "core/scheduling/timetable.h"

#include <algorithm>
#include <cmath>

#include "core/scheduling/cost.h"

namespace fabtrack::scheduling {

Timetable::Timetable(const Area& area)
    : area_(area), starts_(area.tasks.size(), kLifted), occupancy_(area), losses_(area.slots + 1) {
  for (const Area::Set& set : area.sets) backlogs_.emplace_back(set);
  for (int tool = 0; tool < std::ssize(area.tools); ++tool) {
    tools_.emplace_back(area, area.tools[tool]);
    for (const Area::Outage& outage : area.tools[tool].outages) {
      if (outage.from < outage.to) ChangeCapacity(tool, outage.part, outage.from, outage.to, 1);
    }
  }
}

double Timetable::Place(int task, int start) {
  const Area::Task& own = area_.tasks[task];
  starts_[task] = start;
  occupancy_.Change(own, start, 1);
  return TimingCost(task, start) +
         ChangeCapacity(own.tool, own.part, start, EndOf(area_, own, start), 1);
}

double Timetable::Lift(int task) {
  const Area::Task& own = area_.tasks[task];
  const int start = starts_[task];
  starts_[task] = kLifted;
  occupancy_.Change(own, start, -1);
  return TimingCost(task, start) -
         ChangeCapacity(own.tool, own.part, start, EndOf(area_, own, start), -1);
}

void Timetable::Assign(const Starts& starts) {
  for (int task = 0; task < std::ssize(starts); ++task) {
    if (starts_[task] == starts[task]) continue;
    if (IsPlaced(task)) Lift(task);
    if (starts[task] != kLifted) Place(task, starts[task]);
  }
}

int Timetable::OriginOf(int task) const {
  const std::optional<int> before = area_.tasks[task].before;
  return before && IsPlaced(*before) ? starts_[*before] : 0;
}

Timetable::Range Timetable::RangeOf(int task) const {
  const Area::Task& own = area_.tasks[task];
  Range range = {std::clamp(OriginOf(task) + own.earliest, 0, area_.slots), area_.slots};
  if (own.after && IsPlaced(*own.after) && starts_[*own.after] < area_.slots) {
    const Area::Task& after = area_.tasks[*own.after];
    if (!after.pinned_start) range.last = starts_[*own.after] - after.earliest;
  }
  return range;
}

std::vector<int> Timetable::UnderWay(absl::Span<const int> candidates, int from, int to) const {
  std::vector<int> found;
  for (const int task : candidates) {
    const int start = starts_[task];
    if (IsPlaced(task) &&
        std::max(from, start) < std::min(to, EndOf(area_, area_.tasks[task], start))) {
      found.push_back(task);
    }
  }
  return found;
}

std::optional<Timetable::Obstacle> Timetable::FindObstacle(int task, int start) const {
  const Area::Task& own = area_.tasks[task];
  const Occupancy::View view = occupancy_.ViewOf(own);
  for (int slot = start, end = EndOf(area_, own, start); slot < end; ++slot) {
    if (const std::optional<Rule> rule = view.FirstBroken(slot)) return Obstacle{*rule, slot};
  }
  return std::nullopt;
}

bool Timetable::Fits(int task, int start) const {
  const Range range = RangeOf(task);
  return start >= range.first && start <= range.last && MayStart(area_, area_.tasks[task], start) &&
         !FindObstacle(task, start);
}

inline double Timetable::WindowCost(const Area::Task& task, int origin, int start) const {
  return OffDueCost(area_, task, origin, start) + OverdueCost(area_, task, origin, start);
}

double Timetable::TimingCost(int task, int start) const {
  const Area::Task& own = area_.tasks[task];
  double cost = MoveCost(own, start);
  // A follower's window counts only while both tasks are placed.
  if (!own.before || IsPlaced(*own.before)) cost += WindowCost(own, OriginOf(task), start);
  if (own.after && IsPlaced(*own.after)) {
    cost += WindowCost(area_.tasks[*own.after], start, starts_[*own.after]);
  }
  return cost;
}

double Timetable::WaitingCost(int task, int start) {
  const Area::Task& own = area_.tasks[task];
  const int end = EndOf(area_, own, start);
  for (int slot = start; slot < end; ++slot) {
    losses_[slot] = tools_[own.tool].LossFrom(own.part, slot);
  }
  return backlogs_[own.set].CostOfLosing(start, absl::MakeSpan(&losses_[start], end - start),
                                         HUGE_VAL);
}

Work Timetable::LossFromOverlap(int task, int start) {
  const Area::Task& own = area_.tasks[task];
  ToolCapacity& tool = tools_[own.tool];
  Work loss = 0;
  for (int slot = start; slot < EndOf(area_, own, start); ++slot) {
    loss += tool.LossFrom(own.part, slot) - tool.LossAlone(own.part);
  }
  return loss;
}

std::optional<int> Timetable::BestStart(int task, double limit, const Noise& noise) {
  const Area::Task& own = area_.tasks[task];
  const Occupancy::View view = occupancy_.ViewOf(own);
  ToolCapacity& tool = tools_[own.tool];
  const Backlog& backlog = backlogs_[own.set];
  const Range range = RangeOf(task);
  const int origin = OriginOf(task);
  // From this start on, the cost of the task's own window only rises.
  const int due = !own.before || IsPlaced(*own.before) ? origin + own.due : area_.slots;

  std::optional<int> best;
  double best_score = HUGE_VAL;
  int free_until = 0;  // The slots from `start` up to here break no rule, and have their losses.
  for (int start = range.first; start <= range.last; ++start) {
    const double chance = noise.by_start.empty() ? 0 : noise.scale * noise.by_start[start];
    const double timing = TimingCost(task, start);
    const double room = std::min(limit, best_score - chance) - timing;
    if (room < 0) {
      if (start >= due && WindowCost(own, origin, start) > std::min(limit, best_score)) break;
      continue;
    }
    const int end = EndOf(area_, own, start);
    free_until = std::max(free_until, start);
    for (; free_until < end && !view.FirstBroken(free_until); ++free_until) {
      losses_[free_until] = tool.LossFrom(own.part, free_until);
    }
    if (free_until < end) {
      start = free_until;
      continue;
    }
    if (!MayStart(area_, own, start)) continue;
    const double waiting =
        backlog.CostOfLosing(start, absl::MakeSpan(&losses_[start], end - start), room);
    if (waiting <= room && timing + waiting + chance < best_score) {
      best = start;
      best_score = timing + waiting + chance;
    }
  }
  return best;
}

double Timetable::ChangeCapacity(int tool, e10::PartId part, int from, int to, int change) {
  ToolCapacity& capacity = tools_[tool];
  for (int slot = from; slot < to; ++slot) losses_[slot] = capacity.Change(part, slot, change);
  return backlogs_[area_.tools[tool].set].Lose(from, absl::MakeSpan(&losses_[from], to - from));
}

}  // namespace fabtrack::scheduling
