#include "tests/support/scheduling/checker.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "absl/strings/str_cat.h"
#include "core/e10/definition.h"

namespace fabtrack::test {
namespace {

using scheduling::Problem;
using scheduling::Starts;
using scheduling::Task;
using Names = std::set<std::string>;
using Tasks = std::vector<const Task*>;

void CheckTask(const Problem& problem, const Task& task, int origin, int start,
               CheckedSchedule& checked) {
  const bool left = start == problem.slots;
  const std::vector<bool>& allowed = task.allowed_starts;
  const bool in_range = start >= 0 && start <= problem.slots;
  const bool possible = task.pinned_start
                            ? start == *task.pinned_start
                            : left || (in_range && start >= origin + task.earliest &&
                                       (allowed.empty() || allowed[start % allowed.size()]));
  if (!possible) checked.faults.push_back(absl::StrCat(task.name, " may not start at ", start));
  const int due = origin + task.due;
  if (!(task.follows && left)) checked.cost += task.early_cost * std::max(0, due - start);
  checked.cost += task.late_cost * std::max(0, start - due);
  checked.cost += problem.overdue_cost * std::max(0, start - (origin + task.latest));
  for (int slot = task.latest - task.margin + 1; slot <= task.latest; ++slot) {
    if (start >= origin + slot) checked.cost += task.margin_cost;
  }
  if (task.previous_start && start != *task.previous_start) checked.move_cost += task.move_cost;
}

bool HasEnough(const scheduling::Crew& crew, int slot, const Tasks& under_way) {
  int needed = 0;
  int needed_by_pinned = 0;
  for (const Task* task : under_way) {
    if (task->crew != crew.name) continue;
    needed += task->technicians;
    if (task->pinned_start) needed_by_pinned += task->technicians;
  }
  return needed <= std::max(needed_by_pinned, crew.technicians[slot % crew.technicians.size()]);
}

bool IsWithinLimit(const scheduling::ToolSet& set, const Tasks& under_way) {
  Names in_pm;
  Names pinned_in_pm;
  for (const Task* task : under_way) {
    const std::string tool = task->entity.substr(0, task->entity.find('/'));
    if (std::ranges::count(set.tools, tool, &e10::ToolDefinition::name) == 0) continue;
    in_pm.insert(tool);
    if (task->pinned_start) pinned_in_pm.insert(tool);
  }
  return !set.max_tools_in_pm || std::ssize(in_pm) <= *set.max_tools_in_pm || in_pm == pinned_in_pm;
}

void CheckRules(const Problem& problem, int slot, const Tasks& under_way,
                std::vector<std::string>& faults) {
  const auto add = [&](const std::string& name) {
    faults.push_back(absl::StrCat(name, " is overloaded in slot ", slot));
  };
  for (const scheduling::Crew& crew : problem.crews) {
    if (!HasEnough(crew, slot, under_way)) add(crew.name);
  }
  for (const scheduling::ToolSet& set : problem.tool_sets) {
    if (!IsWithinLimit(set, under_way)) add(set.name);
  }
  for (const Task* task : under_way) {
    if (task->pinned_start) continue;
    if (std::ranges::count(under_way, task->entity, &Task::entity) > 1) add(task->entity);
  }
}

double ToolShareUp(const e10::ToolDefinition& tool, const Names& down) {
  if (down.contains(tool.name)) return 0;
  const auto is_up = [&](const std::string& module) {
    return !down.contains(tool.name + "/" + module);
  };
  if (tool.process_sets.empty()) {
    return std::ranges::all_of(tool.modules, is_up, &e10::ToolDefinition::Module::name) ? 1 : 0;
  }
  const auto weakest = [&](const std::vector<e10::ToolDefinition::Step>& steps) {
    double share = 1;
    for (const auto& step : steps) {
      share =
          std::min(share, static_cast<double>(std::ranges::count_if(step, is_up)) / step.size());
    }
    return share;
  };
  double sum = 0;
  for (const auto& set : tool.process_sets) {
    sum += std::min(weakest(tool.key_group), weakest(set.steps));
  }
  return sum / tool.process_sets.size();
}

double LeastCostFrom(const Problem& problem, Starts& starts) {
  if (starts.size() == problem.tasks.size()) {
    const CheckedSchedule checked = CheckSchedule(problem, starts);
    return checked.faults.empty() ? checked.cost + checked.move_cost : HUGE_VAL;
  }
  double least = HUGE_VAL;
  for (int start = 0; start <= problem.slots; ++start) {
    starts.push_back(start);
    least = std::min(least, LeastCostFrom(problem, starts));
    starts.pop_back();
  }
  return least;
}

}  // namespace

CheckedSchedule CheckSchedule(const Problem& problem, const Starts& starts) {
  if (starts.size() != problem.tasks.size()) return {{"there is not one start for each task"}};
  CheckedSchedule checked;
  for (size_t i = 0; i < starts.size(); ++i) {
    const Task& task = problem.tasks[i];
    CheckTask(problem, task, task.follows ? starts[*task.follows] : 0, starts[i], checked);
  }
  std::vector<double> backlogs;
  for (const scheduling::ToolSet& set : problem.tool_sets) backlogs.push_back(set.backlog);
  for (int slot = 0; slot < problem.slots; ++slot) {
    Tasks under_way;
    Names down;
    for (size_t i = 0; i < starts.size(); ++i) {
      if (slot < starts[i] || slot >= starts[i] + problem.tasks[i].duration) continue;
      under_way.push_back(&problem.tasks[i]);
      down.insert(problem.tasks[i].entity);
    }
    for (const scheduling::Outage& outage : problem.outages) {
      if (slot >= outage.from && slot < outage.to) down.insert(outage.entity);
    }
    CheckRules(problem, slot, under_way, checked.faults);
    for (size_t i = 0; i < backlogs.size(); ++i) {
      const scheduling::ToolSet& set = problem.tool_sets[i];
      double capacity = 0;
      for (const e10::ToolDefinition& tool : set.tools) capacity += ToolShareUp(tool, down);
      backlogs[i] = std::max(0.0, backlogs[i] + set.demand[slot % set.demand.size()] - capacity);
      checked.cost += set.weight * backlogs[i];
    }
  }
  return checked;
}

double LeastCostOfAllSchedules(const Problem& problem) {
  Starts starts;
  return LeastCostFrom(problem, starts);
}

}  // namespace fabtrack::test
