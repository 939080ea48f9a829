#include "core/scheduling/cost.h"

#include <utility>
#include <vector>

namespace fabtrack::scheduling {
namespace {

// Adds to `capacity` what a tool can do in each slot.
void AddCapacity(const Area& area, const Area::Tool& tool, const Starts& starts,
                 std::vector<double>& capacity) {
  // In each slot, the parts for which a cause of downtime begins (1) or ends (-1).
  std::vector<std::vector<std::pair<e10::PartId, int>>> changes(area.slots + 1);
  const auto take_down = [&](e10::PartId part, int from, int to) {
    if (from >= to) return;
    changes[from].emplace_back(part, 1);
    changes[to].emplace_back(part, -1);
  };
  for (const Area::Outage& outage : tool.outages) take_down(outage.part, outage.from, outage.to);
  for (const int i : tool.tasks) {
    const Area::Task& task = area.tasks[i];
    take_down(task.part, starts[i], std::min(area.slots, starts[i] + task.duration));
  }
  std::vector<int> causes(tool.parts);
  double share = 1;
  for (int slot = 0; slot < area.slots; ++slot) {
    for (const auto& [part, change] : changes[slot]) causes[part] += change;
    if (!changes[slot].empty()) {
      share = CapacityOf(tool, [&](e10::PartId part) { return causes[part] > 0; });
    }
    capacity[slot] += share;
  }
}

double WaitingCost(const Area& area, const Starts& starts) {
  double cost = 0;
  for (const Area::Set& set : area.sets) {
    std::vector<double> capacity(area.slots);
    for (const int tool : set.tools) AddCapacity(area, area.tools[tool], starts, capacity);
    double backlog = set.backlog;
    for (int slot = 0; slot < area.slots; ++slot) {
      backlog = std::max(0.0, backlog + set.demand[slot] - capacity[slot]);
      cost += set.weight * backlog;
    }
  }
  return cost;
}

}  // namespace

Cost CostOf(const Model& model, const Starts& starts) {
  Cost cost;
  for (const Area& area : model.areas) {
    const Starts own = area.Pick(starts);
    cost.waiting += WaitingCost(area, own);
    for (const Area::Task& task : area.tasks) {
      const int origin = task.before ? own[*task.before] : 0;
      const int start = starts[task.index];
      cost.timing += OffDueCost(area, task, origin, start);
      cost.overdue += OverdueCost(area, task, origin, start);
      cost.moves += MoveCost(task, start);
    }
  }
  return cost;
}

double CostWithoutPms(const Model& model) {
  double cost = 0;
  for (const Area& area : model.areas) {
    cost += WaitingCost(area, Starts(area.tasks.size(), area.slots));
  }
  return cost;
}

}  // namespace fabtrack::scheduling
