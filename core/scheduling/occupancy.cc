#include "core/scheduling/occupancy.h"

namespace fabtrack::scheduling {

Occupancy::Occupancy(const Area& area)
    : area_(area), tool_tasks_(area.tools.size()), tools_in_pm_(area.sets.size()) {
  for (const Area::Tool& tool : area.tools) entity_tasks_.emplace_back(tool.parts);
  for (const Area::Crew& crew : area.crews) free_technicians_.push_back(crew.technicians);
  for (const Area::Task& task : area.tasks) {
    entity_tasks_[task.tool][task.part].resize(area.slots);
    tool_tasks_[task.tool].resize(area.slots);
    tools_in_pm_[task.set].resize(area.slots);
  }
}

void Occupancy::Change(const Area::Task& task, int start, int change) {
  int* const entity_tasks = entity_tasks_[task.tool][task.part].data();
  int* const free_technicians = free_technicians_[task.crew_index].data();
  int* const tool_tasks = tool_tasks_[task.tool].data();
  int* const tools_in_pm = tools_in_pm_[task.set].data();
  const int technicians = change * task.technicians;
  for (int slot = start, end = EndOf(area_, task, start); slot < end; ++slot) {
    entity_tasks[slot] += change;
    free_technicians[slot] -= technicians;
    const int before = tool_tasks[slot];
    tool_tasks[slot] = before + change;
    tools_in_pm[slot] += before == 0 || before + change == 0 ? change : 0;
  }
}

}  // namespace fabtrack::scheduling
