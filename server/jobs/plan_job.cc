// The job of advising PM cycles for tool sets.

#include <algorithm>
#include <set>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/parallel.h"
#include "core/base/text.h"
#include "core/queueing/advice.h"
#include "core/queueing/program_intervals.h"
#include "core/queueing/simulation.h"
#include "fabtrack/v1/plan.pb.h"
#include "server/jobs/job_kinds.h"
#include "server/jobs/tracked_load.h"
#include "server/scheduler/rulebook.h"
#include "server/wire/distribution.h"
#include "server/wire/plan.h"
#include "server/wire/program.h"

namespace fabtrack::server {
namespace {

constexpr size_t kMaxToolSets = 1'000;

void AddNote(const std::string& note, v1::ToolSetPlan& plan) {
  if (std::ranges::count(plan.notes(), note) == 0) plan.add_notes(note);
}

void ProposeProgram(const queueing::ToolSet& set, const queueing::Cycles& advised,
                    const Rulebook& rulebook, v1::ToolSetPlan& plan) {
  const v1::ToolSetLoad& load = plan.load();
  maintenance::Program program = {.name = load.name(),
                                  .tool_set = load.name(),
                                  .modules = {load.modules().begin(), load.modules().end()}};
  for (const std::string& module : load.modules()) absl::StrAppend(&program.name, " ", module);
  std::ranges::replace(program.name, '/', ' ');
  if (const auto* in_force = ProgramFor(load.name(), load.modules(), rulebook)) program = *in_force;
  for (const std::string& note : WritePlanInto(set, advised, program)) AddNote(note, plan);
  ToWire(program, *plan.mutable_pm_program());
}

void AddCurves(const queueing::ToolSet& set, const queueing::Cycles& optimal,
               v1::ToolSetPlan& plan) {
  for (size_t i = 0; i < optimal.size(); ++i) {
    v1::ToolSetPlan::Curve& curve = *plan.add_curves();
    curve.set_name(set.pm_classes[i].name);
    for (const auto& [cycle, time] : CurveOf(set, optimal, i)) {
      curve.add_cycle_hours(cycle);
      curve.add_cycle_time_hours(time);
    }
  }
}

absl::Status AddAdvice(const queueing::ToolSet& set, const queueing::Cycles& whole_split,
                       uint64_t seed, const Rulebook& rulebook, const Monitor& monitor,
                       v1::ToolSetPlan& plan) {
  ASSIGN_OR_RETURN(const queueing::Advice advice,
                   Advise(set, whole_split, seed, CoreCount(), monitor));
  ToWire(set, advice.advised.cycles, *plan.mutable_advised());
  ToWire(advice.advised, *plan.mutable_advised());
  ToWire(advice.whole_split, *plan.mutable_whole_split());
  if (advice.today.cycle_time)
    *plan.mutable_current()->mutable_calendar_check_hours() = ToWire(*advice.today.cycle_time);
  for (const std::string& note : advice.notes) AddNote(note, plan);
  if (!plan.name().empty() && !set.pm_classes.empty())
    ProposeProgram(set, advice.advised.cycles, rulebook, plan);
  return absl::OkStatus();
}

// Adds the simulated cycle times that `checked`, one of the plans in `plan`, still lacks.
absl::Status CheckFormula(const queueing::ToolSet& set, const queueing::Cycles& cycles,
                          uint64_t seed, const Monitor& monitor, v1::Plan& checked,
                          v1::ToolSetPlan& plan) {
  using enum queueing::UpTimes;
  if (!checked.has_cycle_time_hours()) return absl::OkStatus();
  for (const queueing::UpTimes up_times : {kExponential, kCalendar}) {
    if (up_times == kCalendar && checked.has_calendar_check_hours()) continue;
    const double start = up_times == kExponential ? 0 : 0.5;
    const auto simulated =
        Simulate(set, cycles, up_times, seed, PartOf(monitor, start, start + 0.5));
    if (absl::IsCancelled(simulated.status())) return simulated.status();
    if (!simulated.ok()) {
      AddNote(std::string(simulated.status().message()), plan);
      continue;
    }
    if (simulated->is_short)
      AddNote("the simulation is short for this queue, and may understate its cycle time", plan);
    *(up_times == kExponential ? checked.mutable_exponential_check_hours()
                               : checked.mutable_calendar_check_hours()) =
        ToWire(simulated->cycle_time);
  }
  return absl::OkStatus();
}

// `plan` has its load. Overload is a result, so the only error is a cancellation.
absl::Status PlanOne(const v1::PlanJob& job, const Rulebook& rulebook, const Monitor& monitor,
                     v1::ToolSetPlan& plan) {
  const absl::StatusOr<queueing::ToolSet> set = FromWire(plan.load());
  plan.set_error(std::string(set.status().message()));
  if (!set.ok()) return absl::OkStatus();
  plan.set_exact(IsExact(*set));
  ToWire(*set, TodaysCycles(*set), *plan.mutable_current());
  const absl::StatusOr<queueing::Cycles> optimal = OptimalCycles(*set);
  plan.set_error(std::string(optimal.status().message()));
  if (!optimal.ok()) return absl::OkStatus();

  ToWire(*set, *optimal, *plan.mutable_optimal());
  AddCurves(*set, *optimal, plan);
  for (const queueing::PmClass& pm : set->pm_classes) {
    if (pm.setup > 0) continue;
    plan.add_notes(
        pm.name +
        " has no setup time, so splitting it looks free; give setup_hours or min_cycle_hours");
  }
  if (const auto whole_split = BestWholeSplit(*set, *optimal)) {
    ToWire(*set, *whole_split, *plan.mutable_whole_split());
    RETURN_IF_ERROR(AddAdvice(*set, *whole_split, job.seed(), rulebook,
                              PartOf(monitor, 0, job.check() ? 0.5 : 1), plan));
  } else {
    plan.add_notes("no stable plan of whole splits lies within the bounds");
  }
  if (!job.check()) return absl::OkStatus();
  RETURN_IF_ERROR(CheckFormula(*set, TodaysCycles(*set), job.seed(), PartOf(monitor, 0.5, 0.7),
                               *plan.mutable_current(), plan));
  return CheckFormula(*set, *optimal, job.seed(), PartOf(monitor, 0.7, 1), *plan.mutable_optimal(),
                      plan);
}

// False, with the plan's error set, if the history gives no load.
absl::StatusOr<bool> AddTrackedLoad(const v1::PlanJob::History& history, Tracker& tracker,
                                    const Rulebook& rulebook, v1::ToolSetPlan& plan) {
  ASSIGN_OR_RETURN(const Period period, FromWire("history.period", history.period()));
  const absl::StatusOr<queueing::Usage> usage =
      ReadUsage(tracker, plan.name(), history.modules(), period);
  if (!usage.ok() && !absl::IsNotFound(usage.status())) return usage.status();
  const absl::StatusOr<queueing::Measurement> measurement =
      usage.ok() ? MeasureLoad(*usage, rulebook, plan.name(), history.modules()) : usage.status();
  plan.set_error(std::string(measurement.status().message()));
  if (!measurement.ok()) return false;
  v1::ToolSetLoad& load = *plan.mutable_load();
  load.set_name(plan.name());
  *load.mutable_modules() = history.modules();
  ToWire(measurement->set, load);
  plan.mutable_measured()->Add(measurement->measured.begin(), measurement->measured.end());
  plan.mutable_assumed()->Add(measurement->assumed.begin(), measurement->assumed.end());
  plan.mutable_notes()->Add(measurement->doubts.begin(), measurement->doubts.end());
  return true;
}

std::vector<std::string> ToolSetsOf(const v1::PlanJob::History& history, const Snapshot& snapshot) {
  if (!history.tool_sets().empty()) return {history.tool_sets().begin(), history.tool_sets().end()};
  std::set<std::string, decltype(&e10::NameLess)> names(e10::NameLess);
  for (const e10::Tool& tool : snapshot.catalog->tools())
    names.insert(tool.LayoutAt(snapshot.now).definition.tool_set);
  names.erase("");
  return {names.begin(), names.end()};
}

absl::StatusOr<std::string> Check(const v1::PlanJob& job, Tracker& tracker) {
  RETURN_IF_ERROR(Demand(job.tool_sets().empty() == job.has_history(), "tool_sets",
                         "give either these or a history"));
  std::vector<std::string> names;
  for (const v1::ToolSetLoad& load : job.tool_sets()) {
    RETURN_IF_ERROR(Within(absl::StrCat("tool_sets[", names.size(), "]"), FromWire(load).status()));
    names.push_back(load.name());
  }
  if (job.has_history()) {
    RETURN_IF_ERROR(FromWire("history.period", job.history().period()).status());
    RETURN_IF_ERROR(CheckCount("history.modules", job.history().modules_size(), e10::kMaxModules));
    ASSIGN_OR_RETURN(const Snapshot snapshot, tracker.Read());
    names = ToolSetsOf(job.history(), snapshot);
    RETURN_IF_ERROR(
        Demand(!names.empty(), "history.tool_sets", "no tool of the plant has a tool_set"));
    for (const std::string& name : names)
      RETURN_IF_ERROR(At("history.tool_sets", CheckText(name, e10::kMaxNameBytes)));
  }
  RETURN_IF_ERROR(CheckCount("tool_sets", names.size(), kMaxToolSets));
  if (names.size() > 1) return absl::StrCat(names.size(), " tool sets");
  return names[0].empty() ? "a tool set" : names[0];
}

absl::Status Do(const v1::PlanJob& job, const JobContext& context, v1::PlanResult& result) {
  Rulebook rulebook;
  {
    ASSIGN_OR_RETURN(const Snapshot snapshot, context.tracker->Read());
    RETURN_IF_ERROR(rulebook.Refresh(snapshot));
    if (job.has_history()) {
      for (const std::string& name : ToolSetsOf(job.history(), snapshot))
        result.add_tool_sets()->set_name(name);
    }
  }
  for (const v1::ToolSetLoad& load : job.tool_sets()) {
    v1::ToolSetPlan& plan = *result.add_tool_sets();
    plan.set_name(load.name());
    *plan.mutable_load() = load;
  }
  const double count = result.tool_sets_size();
  for (int i = 0; i < result.tool_sets_size(); ++i) {
    if (!context.monitor(i / count)) return Cancelled();
    v1::ToolSetPlan& plan = *result.mutable_tool_sets(i);
    if (job.has_history()) {
      ASSIGN_OR_RETURN(const bool has_load,
                       AddTrackedLoad(job.history(), *context.tracker, rulebook, plan));
      if (!has_load) continue;
    }
    RETURN_IF_ERROR(
        PlanOne(job, rulebook, PartOf(context.monitor, i / count, (i + 1) / count), plan));
  }
  return absl::OkStatus();
}

}  // namespace

JobKind PlanJobKind() { return MakeJobKind<v1::PlanJob, v1::PlanResult>(Check, Do); }

}  // namespace fabtrack::server
