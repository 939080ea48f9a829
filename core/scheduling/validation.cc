#include "core/scheduling/validation.h"

#include <algorithm>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/e10/names.h"

namespace fabtrack::scheduling {
namespace {

// A task's name may be made of an entity's, a PM class's and a number.
constexpr size_t kMaxTaskNameBytes = 500;

absl::Status CheckRange(absl::string_view field, double value, double least, double most) {
  if (value >= least && value <= most) return absl::OkStatus();
  return Demand(false, field, absl::StrFormat("give %.0f to %.0f, not %.10g", least, most, value));
}

template <typename Value>
absl::Status CheckEntries(absl::string_view field, const std::vector<Value>& values, double most) {
  RETURN_IF_ERROR(CheckCount(field, values.size(), kMaxSlots + 1));
  for (size_t i = 0; i < values.size(); ++i) {
    if (values[i] >= 0 && values[i] <= most) continue;
    return CheckRange(absl::StrCat(field, "[", i, "]"), values[i], 0, most);
  }
  return absl::OkStatus();
}

template <typename Value>
absl::Status CheckBySlot(absl::string_view field, const std::vector<Value>& values, double most) {
  RETURN_IF_ERROR(
      Demand(!values.empty(), field, "give a number for each slot, or a shorter list to repeat"));
  return CheckEntries(field, values, most);
}

// `paths` has the path of each name so far.
absl::Status CheckNew(const std::string& name, const std::string& path,
                      e10::NameMap<std::string>& paths) {
  const auto [first, is_new] = paths.emplace(name, path);
  if (is_new) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat(path, ".name: ", Quote(name), " repeats ",
                                                 first->second,
                                                 ".name; names must differ by more than case"));
}

absl::Status CheckCells(const Problem& problem) {
  size_t rows = problem.crews.size() + problem.tasks.size() + problem.outages.size();
  for (const ToolSet& set : problem.tool_sets) rows += 1 + set.tools.size();
  const int64_t most = kMaxCells / std::max<int64_t>(1, static_cast<int64_t>(rows));
  return Demand(problem.slots <= most, "slots",
                absl::StrCat("with ", rows, " crews, tool sets, tools and tasks the limit is ",
                             most, "; use longer slots, or divide the problem"));
}

absl::Status CheckCrew(const Crew& crew) {
  RETURN_IF_ERROR(At("name", e10::CheckName(crew.name)));
  return CheckBySlot("technicians", crew.technicians, kMaxTechnicians);
}

absl::Status CheckToolSet(const ToolSet& set) {
  RETURN_IF_ERROR(At("name", e10::CheckName(set.name)));
  RETURN_IF_ERROR(CheckRange("weight", set.weight, 0, kMaxCost));
  RETURN_IF_ERROR(Demand(set.max_tools_in_pm.value_or(0) >= 0, "max_tools_in_pm",
                         "give 0 or more, or leave it out for no limit"));
  RETURN_IF_ERROR(CheckBySlot("demand", set.demand, kMaxDemand));
  RETURN_IF_ERROR(CheckRange("backlog", set.backlog, 0, kMaxBacklog));
  return Demand(!set.tools.empty(), "tools", "give at least one");
}

absl::Status CheckToolSets(const std::vector<ToolSet>& sets) {
  e10::NameMap<std::string> set_paths;
  e10::NameMap<std::string> tool_paths;
  for (size_t i = 0; i < sets.size(); ++i) {
    const std::string path = absl::StrCat("tool_sets[", i, "]");
    RETURN_IF_ERROR(Within(path, CheckToolSet(sets[i])));
    RETURN_IF_ERROR(CheckNew(sets[i].name, path, set_paths));
    for (size_t j = 0; j < sets[i].tools.size(); ++j) {
      const std::string tool_path = absl::StrCat(path, ".tools[", j, "]");
      RETURN_IF_ERROR(Within(tool_path, e10::Validate(sets[i].tools[j])));
      RETURN_IF_ERROR(CheckNew(sets[i].tools[j].name, tool_path, tool_paths));
    }
  }
  return absl::OkStatus();
}

absl::Status CheckTaskTimes(const Task& task, int slots) {
  const int first = task.follows ? 0 : -kFarthestSlot;
  RETURN_IF_ERROR(CheckRange("duration", task.duration, 1,
                             slots > kMaxDuration ? kMaxDuration : kFarthestSlot));
  RETURN_IF_ERROR(CheckRange("earliest", task.earliest, first, kFarthestSlot));
  RETURN_IF_ERROR(CheckRange("due", task.due, first, kFarthestSlot));
  RETURN_IF_ERROR(CheckRange("latest", task.latest, first, kFarthestSlot));
  RETURN_IF_ERROR(CheckRange("pinned_start", task.pinned_start.value_or(0), 0, slots));
  return CheckRange("previous_start", task.previous_start.value_or(0), 0, slots);
}

absl::Status CheckTask(const Task& task, int slots) {
  RETURN_IF_ERROR(Demand(!task.name.empty(), "name", "a name is required"));
  RETURN_IF_ERROR(At("name", CheckText(task.name, kMaxTaskNameBytes)));
  RETURN_IF_ERROR(CheckTaskTimes(task, slots));
  RETURN_IF_ERROR(CheckRange("technicians", task.technicians, 0, kMaxTechnicians));
  RETURN_IF_ERROR(
      Demand(task.technicians == 0 || !task.crew.empty(), "crew",
             absl::StrCat("task ", Quote(task.name), " needs technicians; name their crew")));
  RETURN_IF_ERROR(CheckRange("early_cost", task.early_cost, 0, kMaxCost));
  RETURN_IF_ERROR(CheckRange("late_cost", task.late_cost, 0, kMaxCost));
  RETURN_IF_ERROR(CheckRange("margin", task.margin, 0, std::max(0, task.latest - task.due)));
  RETURN_IF_ERROR(CheckRange("margin_cost", task.margin_cost, 0, kMaxCost));
  return CheckRange("move_cost", task.move_cost, 0, kMaxCost);
}

absl::Status CheckTasks(const std::vector<Task>& tasks, int slots) {
  e10::NameMap<std::string> paths;
  std::vector<bool> followed(tasks.size());
  for (size_t i = 0; i < tasks.size(); ++i) {
    const std::string path = absl::StrCat("tasks[", i, "]");
    RETURN_IF_ERROR(Within(path, CheckTask(tasks[i], slots)));
    RETURN_IF_ERROR(CheckNew(tasks[i].name, path, paths));
    if (const std::optional<size_t> before = tasks[i].follows) {
      RETURN_IF_ERROR(Demand(*before < i && !followed[*before], path + ".follows",
                             "give an earlier task that no other follows"));
      followed[*before] = true;
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status Validate(const Problem& problem) {
  RETURN_IF_ERROR(CheckRange("slots", problem.slots, 1, kMaxSlots));
  RETURN_IF_ERROR(CheckRange("overdue_cost", problem.overdue_cost, 0, kMaxCost));
  RETURN_IF_ERROR(CheckCount("tasks", problem.tasks.size(), kMaxTasks));
  RETURN_IF_ERROR(CheckCells(problem));
  e10::NameMap<std::string> crew_paths;
  for (size_t i = 0; i < problem.crews.size(); ++i) {
    const std::string path = absl::StrCat("crews[", i, "]");
    RETURN_IF_ERROR(Within(path, CheckCrew(problem.crews[i])));
    RETURN_IF_ERROR(CheckNew(problem.crews[i].name, path, crew_paths));
  }
  RETURN_IF_ERROR(CheckToolSets(problem.tool_sets));
  return CheckTasks(problem.tasks, problem.slots);
}

}  // namespace fabtrack::scheduling
