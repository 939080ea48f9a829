#include "server/wire/schedule_problem.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/counted.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/e10/names.h"
#include "server/wire/plant.h"

namespace fabtrack::server {
namespace {

constexpr double kDefaultOverdueCost = 100;
constexpr double kDefaultSearchSeconds = 10;
constexpr double kMaxSearchSeconds = 3'600;
constexpr int64_t kMaxSearchSteps = 10'000'000'000;

absl::Status ReadScheduleSet(const v1::ScheduleJob::ToolSet& wire, scheduling::ToolSet& set) {
  set.name = wire.name();
  if (wire.has_weight()) set.weight = wire.weight();
  if (wire.has_max_tools_in_pm()) set.max_tools_in_pm = wire.max_tools_in_pm();
  set.demand.assign(wire.demand().begin(), wire.demand().end());
  set.backlog = wire.backlog();
  for (const v1::Tool& tool : wire.tools()) {
    const std::string path = absl::StrCat("tools[", set.tools.size(), "]");
    absl::StatusOr<e10::ToolDefinition> definition = FromWire(tool);
    RETURN_IF_ERROR(Within(path, definition.status()));
    RETURN_IF_ERROR(Demand(
        tool.tool_set().empty() || e10::NameEqual()(tool.tool_set(), set.name), path + ".tool_set",
        absl::StrCat("the tool is listed under ", Quote(set.name), "; leave this out")));
    set.tools.push_back(*std::move(definition));
  }
  return absl::OkStatus();
}

absl::Status ReadScheduleTask(const v1::ScheduleJob::Task& wire, scheduling::Task& task) {
  task = {.name = wire.name(),
          .entity = wire.entity(),
          .duration = wire.duration(),
          .crew = wire.crew(),
          .technicians = wire.crew().empty() ? 0 : 1,
          .earliest = wire.earliest(),
          .due = wire.due(),
          .early_cost = wire.early_cost(),
          .late_cost = wire.late_cost()};
  if (wire.has_technicians()) task.technicians = wire.technicians();
  if (wire.has_latest()) task.latest = wire.latest();
  RETURN_IF_ERROR(
      Demand(wire.has_due(), "due",
             absl::StrCat("give the slot in which task ", Quote(task.name), " is due")));
  // A window that has passed needs no `earliest`.
  return Demand(task.earliest == 0 || task.latest >= task.earliest, "latest",
                absl::StrCat("the window of task ", Quote(task.name),
                             " is empty; give at least its earliest, ", task.earliest));
}

absl::Status ReadScheduleProblem(const v1::ScheduleJob& job, scheduling::Problem& problem) {
  problem.slots = job.slots();
  problem.overdue_cost = job.has_overdue_cost() ? job.overdue_cost() : kDefaultOverdueCost;
  for (const v1::ScheduleJob::Crew& wire : job.crews()) {
    scheduling::Crew& crew = problem.crews.emplace_back();
    crew.name = wire.name();
    crew.technicians.assign(wire.technicians().begin(), wire.technicians().end());
  }
  RETURN_IF_ERROR(Demand(!job.tool_sets().empty(), "tool_sets", "give at least one"));
  for (int i = 0; i < job.tool_sets_size(); ++i) {
    RETURN_IF_ERROR(Within(absl::StrCat("tool_sets[", i, "]"),
                           ReadScheduleSet(job.tool_sets(i), problem.tool_sets.emplace_back())));
  }
  for (int i = 0; i < job.tasks_size(); ++i) {
    RETURN_IF_ERROR(Within(absl::StrCat("tasks[", i, "]"),
                           ReadScheduleTask(job.tasks(i), problem.tasks.emplace_back())));
  }
  return absl::OkStatus();
}

// Refuses a task that needs more technicians than its crew ever has. The problem must be valid.
absl::Status CheckStaffing(const scheduling::Problem& problem) {
  e10::NameMap<int> largest_shifts;
  for (const scheduling::Crew& crew : problem.crews) {
    largest_shifts[crew.name] = std::ranges::max(crew.technicians);
  }
  for (size_t i = 0; i < problem.tasks.size(); ++i) {
    const scheduling::Task& task = problem.tasks[i];
    const int most = largest_shifts[task.crew];
    if (task.technicians <= most) continue;
    return absl::InvalidArgumentError(
        absl::StrCat("tasks[", i, "].technicians: task ", Quote(task.name), " needs ",
                     Counted(task.technicians, "technician"), ", but crew ", Quote(task.crew),
                     " never has more than ", most));
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<ScheduleStudy> FromWire(const v1::ScheduleJob& job) {
  ScheduleStudy study;
  RETURN_IF_ERROR(ReadScheduleProblem(job, study.problem));
  ASSIGN_OR_RETURN(study.model, scheduling::Resolve(study.problem));
  RETURN_IF_ERROR(CheckStaffing(study.problem));
  study.seconds = job.has_seconds() ? job.seconds() : kDefaultSearchSeconds;
  RETURN_IF_ERROR(Demand(study.seconds > 0 && study.seconds <= kMaxSearchSeconds, "seconds",
                         absl::StrCat("give more than 0, and at most ", kMaxSearchSeconds)));
  if (job.has_steps()) {
    study.steps = job.steps();
    RETURN_IF_ERROR(Demand(job.steps() >= 1 && job.steps() <= kMaxSearchSteps, "steps",
                           absl::StrCat("give 1 to ", kMaxSearchSteps)));
  }
  return study;
}

}  // namespace fabtrack::server
