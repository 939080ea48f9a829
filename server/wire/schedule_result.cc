#include "server/wire/schedule_result.h"

#include <algorithm>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/counted.h"
#include "core/base/text.h"
#include "core/scheduling/cost.h"
#include "core/scheduling/optimiser.h"
#include "core/scheduling/reasons.h"
#include "core/scheduling/shortages.h"
#include "proto/support/enum_table.h"

namespace fabtrack::server {
namespace {

constexpr auto kSlotShortageKinds =
    MakeEnumTable<scheduling::Shortage::Kind, v1::ScheduleResult::Shortage::Kind>({
        {scheduling::Shortage::Kind::kTechnicians, v1::ScheduleResult::Shortage::KIND_TECHNICIANS},
        {scheduling::Shortage::Kind::kToolsInPm, v1::ScheduleResult::Shortage::KIND_TOOLS_IN_PM},
        {scheduling::Shortage::Kind::kEntity, v1::ScheduleResult::Shortage::KIND_ENTITY},
        {scheduling::Shortage::Kind::kWindow, v1::ScheduleResult::Shortage::KIND_WINDOW},
    });

std::string ReasonInSlots(const scheduling::Reason& reason, int start,
                          const scheduling::Problem& problem) {
  using Kind = scheduling::Reason::Kind;
  const std::string other = reason.other ? problem.tasks[*reason.other].name : "";
  const int free_from = reason.free_from.value_or(problem.slots);
  std::string then = " when due; no later chance";
  if (free_from < problem.slots) {
    then = absl::StrCat(" when due; next chance at ", free_from,
                        free_from == start ? "" : " costs more");
  }
  switch (reason.kind) {
    case Kind::kBundled:
      return "with " + other;
    case Kind::kNotYetDue:
      return "not due before the end";
    case Kind::kWhenDue:
      return reason.due < std::max(0, reason.earliest) ? "as soon as it may" : "when due";
    case Kind::kEntityBusy:
      return absl::StrCat(other, " is under way", then);
    case Kind::kNoTechnician:
      return "too few technicians" + then;
    case Kind::kToolLimit:
      return "too many tools in PM" + then;
    case Kind::kApart:
      return "apart from " + other;
    case Kind::kLessWaiting:
      return "less work waits than when due";
    // A schedule file cannot give what leads to any of these but the last.
    case Kind::kPinned:
    case Kind::kNotAllowed:
    case Kind::kNextOne:
    case Kind::kSteady:
    case Kind::kNoDifference:
      break;
  }
  return "no better than when due";
}

std::string ShortageInSlots(const scheduling::Shortage& shortage,
                            const scheduling::Problem& problem) {
  using Kind = scheduling::Shortage::Kind;
  const std::string name = Quote(shortage.name);
  if (shortage.kind == Kind::kWindow) return "the window of task " + name + " has passed";
  const int slots = shortage.to - shortage.from;
  const char* const up_to = shortage.total == int64_t{shortage.most} * slots ? "" : "up to ";
  std::string text;
  if (shortage.kind == Kind::kTechnicians) {
    text =
        absl::StrCat("crew ", name, " is short of ", up_to, Counted(shortage.most, "technician"));
  } else if (shortage.kind == Kind::kToolsInPm) {
    text = absl::StrCat("max_tools_in_pm of ", name, " is too low by ", up_to, shortage.most);
  } else {
    text = absl::StrCat(name, " would need ", up_to, shortage.most + 1, " tasks at once");
  }
  absl::StrAppend(&text, slots == 1 ? " in slot " : " in slots ", shortage.from);
  if (slots > 1) absl::StrAppend(&text, " to ", shortage.to - 1);
  absl::StrAppend(&text, ", for ", Quote(problem.tasks[shortage.tasks.front()].name));
  if (shortage.tasks.size() > 1) {
    absl::StrAppend(&text, " and ", Counted(std::ssize(shortage.tasks) - 1, "other task"));
  }
  return text;
}

}  // namespace

void ToWire(const ScheduleStudy& study, const scheduling::Starts& starts,
            v1::ScheduleResult& result) {
  const scheduling::Problem& problem = study.problem;
  const scheduling::Model& model = study.model;
  const scheduling::Cost cost = scheduling::CostOf(model, starts);
  result.set_slots(problem.slots);
  result.set_cost(cost.Total());
  result.set_waiting_cost(cost.waiting);
  result.set_timing_cost(cost.timing);
  result.set_overdue_cost(cost.overdue);
  result.set_baseline_cost(scheduling::CostOf(model, scheduling::Baseline(model)).Total());
  result.set_cost_without_pms(scheduling::CostWithoutPms(model));

  const std::vector<scheduling::Reason> reasons = scheduling::Explain(model, starts);
  for (size_t i = 0; i < starts.size(); ++i) {
    const scheduling::Task& task = problem.tasks[i];
    v1::ScheduleResult::Task& wire = *result.add_tasks();
    wire.set_name(task.name);
    wire.set_start(starts[i]);
    wire.set_entity(task.entity);
    wire.set_duration(task.duration);
    wire.set_crew(task.crew);
    wire.set_due(task.due);
    wire.set_overdue_slots(std::max(0, starts[i] - task.latest));
    wire.set_reason(ReasonInSlots(reasons[i], starts[i], problem));
  }
  for (const scheduling::Shortage& shortage : scheduling::FindShortages(model, starts)) {
    v1::ScheduleResult::Shortage& wire = *result.add_shortages();
    wire.set_kind(kSlotShortageKinds.ToWire(shortage.kind));
    wire.set_name(shortage.name);
    wire.set_start(shortage.from);
    wire.set_duration(shortage.to - shortage.from);
    wire.set_most(shortage.most);
    wire.set_total(static_cast<double>(shortage.total));
    for (const size_t task : shortage.tasks) wire.add_tasks(problem.tasks[task].name);
    wire.set_message(ShortageInSlots(shortage, problem));
  }
}

}  // namespace fabtrack::server
