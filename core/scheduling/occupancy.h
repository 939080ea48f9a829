// What the three rules of a schedule (problem.h) count in each slot of an area: technicians, tasks
// on each entity, and tools in PM. It counts whatever it is given, also beyond the limits.

#ifndef FABTRACK_CORE_SCHEDULING_OCCUPANCY_H_
#define FABTRACK_CORE_SCHEDULING_OCCUPANCY_H_

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/scheduling/model.h"

namespace fabtrack::scheduling {

enum class Rule : uint8_t { kEntity, kCrew, kToolLimit };

// The slot after the last one that the task takes, or the end of the problem if that is sooner.
inline int EndOf(const Area& area, const Area::Task& task, int start) {
  return std::min(area.slots, start + task.duration);
}

inline bool MayStart(const Area& area, const Area::Task& task, int start) {
  return task.allowed_starts.empty() || start == area.slots ||
         task.allowed_starts[start % task.allowed_starts.size()];
}

class Occupancy {
 public:
  // The counts by slot that bear on one task. They follow later changes.
  struct View {
    // Whether adding the task to the slot would break the rule, or add to a breach.
    bool Breaks(Rule rule, int slot) const {
      if (rule == Rule::kEntity) return entity_tasks[slot] > 0;
      if (rule == Rule::kCrew) return std::max(0, free_technicians[slot]) < technicians;
      return tools_in_pm[slot] >= max_tools_in_pm && tool_tasks[slot] == 0;
    }

    std::optional<Rule> FirstBroken(int slot) const {
      if (Breaks(Rule::kEntity, slot)) return Rule::kEntity;
      if (Breaks(Rule::kCrew, slot)) return Rule::kCrew;
      if (Breaks(Rule::kToolLimit, slot)) return Rule::kToolLimit;
      return std::nullopt;
    }

    const int* entity_tasks;
    const int* free_technicians;
    const int* tool_tasks;
    const int* tools_in_pm;
    int technicians;
    int max_tools_in_pm;
  };

  // At first no task is counted. `area` must outlive this.
  explicit Occupancy(const Area& area);

  // Counts the task at `start` once more (1) or once less (-1).
  void Change(const Area::Task& task, int start, int change);

  View ViewOf(const Area::Task& task) const {
    return {entity_tasks_[task.tool][task.part].data(),
            free_technicians_[task.crew_index].data(),
            tool_tasks_[task.tool].data(),
            tools_in_pm_[task.set].data(),
            task.technicians,
            area_.sets[task.set].max_tools_in_pm};
  }

 private:
  using BySlot = std::vector<int>;  // Empty for an entity or tool with no task.

  const Area& area_;
  std::vector<std::vector<BySlot>> entity_tasks_;  // By tool and part.
  std::vector<BySlot> free_technicians_;           // By crew.
  std::vector<BySlot> tool_tasks_;                 // By tool.
  std::vector<BySlot> tools_in_pm_;                // By tool set.
};

}  // namespace fabtrack::scheduling

#endif  // FABTRACK_CORE_SCHEDULING_OCCUPANCY_H_
