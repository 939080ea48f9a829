// The job of finding the best PM cycles for tool sets.

#include <algorithm>
#include <cmath>
#include <set>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "core/base/text.h"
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

using maintenance::Program;

constexpr size_t kMaxToolSets = 1'000;

// The program of the plant that covers just these servers; null for none.
const Program* ProgramFor(const v1::ToolSetLoad& load, const Rulebook& rulebook) {
  const auto folded = [](const auto& names) {
    std::set<std::string> all;
    for (const std::string& name : names) all.insert(storage::NameKey(name));
    return all;
  };
  for (const Program* program : rulebook.programs()) {
    if (!load.name().empty() && absl::EqualsIgnoreCase(program->tool_set, load.name()) &&
        folded(program->modules) == folded(load.modules())) {
      return program;
    }
  }
  return nullptr;
}

// Each interval that the plant has for a class is divided by its parts. A new class goes by the
// calendar.
void ProposeProgram(const Program* in_force, v1::ToolSetPlan& plan) {
  const v1::ToolSetLoad& load = plan.load();
  Program program = {.name = load.name(),
                     .tool_set = load.name(),
                     .modules = {load.modules().begin(), load.modules().end()}};
  for (const std::string& module : load.modules()) absl::StrAppend(&program.name, " ", module);
  std::ranges::replace(program.name, '/', ' ');
  if (in_force != nullptr) program = *in_force;
  for (const v1::Plan::Pm& planned : plan.whole_split().pm_classes()) {
    const size_t index = program.FindClass(planned.name()).value_or(program.pm_classes.size());
    if (index == program.pm_classes.size()) program.pm_classes.push_back({planned.name()});
    maintenance::PmClass& pm = program.pm_classes[index];
    const auto minutes = [](double length) {
      return std::max<Micros>(1, std::llround(length / kMinute)) * kMinute;
    };
    const bool by_use = pm.productive_time > 0 || pm.cycles > 0;
    if (pm.productive_time > 0) pm.productive_time = minutes(pm.productive_time / planned.parts());
    if (pm.cycles > 0) pm.cycles = std::max<int64_t>(1, std::llround(pm.cycles / planned.parts()));
    if (pm.calendar_time > 0 || !by_use) {
      pm.calendar_time =
          minutes(by_use ? pm.calendar_time / planned.parts() : planned.cycle_hours() * kHour);
    }
    pm.grace = std::min(pm.grace, minutes(planned.cycle_hours() * kHour / 4));
    if (pm.renews && planned.parts() > 1) {
      plan.add_notes(pm.name +
                     " is marked as renewing, which a part of it may not do; check that before you "
                     "apply the split");
    }
  }
  ToWire(program, *plan.mutable_pm_program());
}

absl::Status CheckBySimulation(const queueing::ToolSet& set, const queueing::Cycles& cycles,
                               uint64_t seed, const Monitor& monitor, v1::Plan& plan,
                               std::set<std::string>& notes) {
  using enum queueing::UpTimes;
  for (const queueing::UpTimes up_times : {kExponential, kCalendar}) {
    const double start = up_times == kExponential ? 0 : 0.5;
    const auto simulated =
        Simulate(set, cycles, up_times, seed, PartOf(monitor, start, start + 0.5));
    if (absl::IsCancelled(simulated.status())) return simulated.status();
    if (!simulated.ok()) {
      notes.emplace(simulated.status().message());
      continue;
    }
    if (simulated->is_short)
      notes.insert("the simulation is short for this queue, and may understate its cycle time");
    *(up_times == kExponential ? plan.mutable_exponential_check_hours()
                               : plan.mutable_calendar_check_hours()) =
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
  queueing::Cycles current;
  for (const queueing::PmClass& pm : set->pm_classes) current.push_back(pm.cycle);
  plan.set_exact(IsExact(*set));
  ToWire(*set, current, *plan.mutable_current());
  const absl::StatusOr<queueing::Cycles> optimal = OptimalCycles(*set);
  plan.set_error(std::string(optimal.status().message()));
  if (!optimal.ok()) return absl::OkStatus();

  ToWire(*set, *optimal, *plan.mutable_optimal());
  for (size_t i = 0; i < optimal->size(); ++i) {
    v1::ToolSetPlan::Curve& curve = *plan.add_curves();
    curve.set_name(set->pm_classes[i].name);
    for (const auto& [cycle, time] : CurveOf(*set, *optimal, i)) {
      curve.add_cycle_hours(cycle);
      curve.add_cycle_time_hours(time);
    }
    if (set->pm_classes[i].setup == 0) {
      plan.add_notes(
          curve.name() +
          " has no setup time, so splitting it looks free; give setup_hours or min_cycle_hours");
    }
  }
  if (const auto whole = BestWholeSplit(*set, *optimal)) {
    ToWire(*set, *whole, *plan.mutable_whole_split());
    if (!plan.name().empty() && !whole->empty())
      ProposeProgram(ProgramFor(plan.load(), rulebook), plan);
  } else {
    plan.add_notes("no stable plan of whole splits lies within the bounds");
  }
  if (!job.check()) return absl::OkStatus();
  std::set<std::string> notes;
  if (plan.current().has_cycle_time_hours()) {
    RETURN_IF_ERROR(CheckBySimulation(*set, current, job.seed(), PartOf(monitor, 0, 0.5),
                                      *plan.mutable_current(), notes));
  }
  RETURN_IF_ERROR(CheckBySimulation(*set, *optimal, job.seed(), PartOf(monitor, 0.5, 1),
                                    *plan.mutable_optimal(), notes));
  plan.mutable_notes()->Add(notes.begin(), notes.end());
  return absl::OkStatus();
}

// False, with the plan's error set, if the history gives no load.
absl::StatusOr<bool> MeasureLoad(const v1::PlanJob::History& history, Tracker& tracker,
                                 const Rulebook& rulebook, v1::ToolSetPlan& plan) {
  ASSIGN_OR_RETURN(const Period period, FromWire("history.period", history.period()));
  const absl::StatusOr<queueing::Usage> usage =
      ReadUsage(tracker, plan.name(), history.modules(), period);
  if (!usage.ok() && !absl::IsNotFound(usage.status())) return usage.status();
  absl::StatusOr<queueing::Measurement> measurement = usage.ok() ? Measure(*usage) : usage.status();
  plan.set_error(std::string(measurement.status().message()));
  if (!measurement.ok()) return false;
  v1::ToolSetLoad& load = *plan.mutable_load();
  load.set_name(plan.name());
  *load.mutable_modules() = history.modules();
  // A PM that has been done late must not be planned to be late.
  const Program* program = ProgramFor(load, rulebook);
  for (queueing::PmClass& pm : measurement->set.pm_classes) {
    const std::optional<size_t> known =
        program == nullptr ? std::nullopt : program->FindClass(pm.name);
    const double asked = known ? ToHours(program->pm_classes[*known].calendar_time) : 0;
    if (asked == 0 || asked >= pm.cycle) continue;
    measurement->assumed.push_back(
        absl::StrFormat("%s: it comes every %.4g h, as the plant asks", pm.name, asked));
    pm.cycle = pm.max_cycle = asked;
  }
  ToWire(measurement->set, load);
  plan.mutable_measured()->Add(measurement->measured.begin(), measurement->measured.end());
  plan.mutable_assumed()->Add(measurement->assumed.begin(), measurement->assumed.end());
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
                       MeasureLoad(job.history(), *context.tracker, rulebook, plan));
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
