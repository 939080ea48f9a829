#include "core/calendar/formulation.h"

#include <algorithm>
#include <map>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/e10/names.h"
#include "core/health/prognosis.h"

namespace fabtrack::calendar {
namespace {

using scheduling::Task;

// A plant with no shifts keeps its plan for this long.
constexpr Micros kFirmWithoutShifts = 12 * kHour;

int WholeHours(Micros length) {
  return static_cast<int>(
      std::clamp<Micros>((length + kHour - 1) / kHour, 1, scheduling::kMaxDuration));
}

class Formulator {
 public:
  Formulator(const Situation& situation, const std::vector<Occurrence>& occurrences)
      : situation_(situation),
        occurrences_(occurrences),
        hours_(HorizonOf(situation)),
        worked_(ShiftsIn({hours_.origin, hours_.end()}, situation.zone, situation.shifts)) {
    result_.hours = hours_;
    result_.problem = {.slots = hours_.count, .overdue_cost = kOverdueCost};
    result_.task_of.resize(occurrences.size());
  }

  Formulation Finish() && {
    if (hours_.count == 0) return std::move(result_);
    FindEndOfNextShift();
    for (const Crew& crew : situation_.crews) {
      result_.problem.crews.push_back({crew.name, TechniciansByHour(crew, hours_, worked_)});
    }
    for (size_t i = 0; i < situation_.groups.size(); ++i) AddGroup(i);
    for (const CoveredEntity& entity : situation_.entities) NoteToolLimit(entity);
    for (size_t i = 0; i < occurrences_.size(); ++i) {
      if (IsTask(occurrences_[i])) AddTask(i);
    }
    return std::move(result_);
  }

 private:
  void FindEndOfNextShift() {
    firm_until_ = situation_.now + kFirmWithoutShifts;
    if (situation_.shifts.empty()) return;
    const auto next = std::ranges::upper_bound(
        worked_, situation_.now, {}, [](const WorkedShift& each) { return each.period.from; });
    firm_until_ = next == worked_.end() ? hours_.end() : next->period.to;
  }

  void AddGroup(size_t index) {
    const ToolGroup& group = situation_.groups[index];
    const double backlog = static_cast<double>(group.wip) * ToHours(group.forecast.work_per_wip);
    result_.problem.tool_sets.push_back(
        {.name = absl::StrCat(index),
         .demand = DemandByHour(group.forecast, group.use, hours_, situation_.zone),
         .backlog = std::clamp(backlog, 0.0, scheduling::kMaxBacklog),
         .tools = group.tools});
    for (const e10::ToolDefinition& tool : group.tools) {
      groups_[tool.name] = index;
      for (const auto& module : tool.modules) groups_[tool.FullName(module.name)] = index;
    }
    const auto add_outages = [&](const std::vector<std::string>& entities, int length) {
      for (const std::string& entity : entities) {
        if (groups_.contains(entity)) result_.problem.outages.push_back({entity, 0, length});
      }
    };
    add_outages(group.stopped, kOutageHours);
    add_outages(group.retired, hours_.count);
  }

  void NoteToolLimit(const CoveredEntity& entity) {
    const auto group = groups_.find(e10::ToolNameOf(entity.name));
    const int64_t limit = entity.program->release.max_tools_in_pm;
    if (!IsScheduled(*entity.program) || limit == 0 || group == groups_.end()) return;
    std::optional<int>& most = result_.problem.tool_sets[group->second].max_tools_in_pm;
    most = static_cast<int>(std::min<int64_t>(limit, most.value_or(e10::kMaxEntities)));
  }

  bool IsTask(const Occurrence& pm) const {
    const CoveredEntity& entity = situation_.entities[pm.entity];
    if (!groups_.contains(e10::ToolNameOf(entity.name))) return false;
    if (pm.under_way) return true;
    return IsScheduled(*entity.program) && (pm.pinned() ? pm.start : pm.earliest) < hours_.end();
  }

  void AddTask(size_t index) {
    const Occurrence& pm = occurrences_[index];
    const CoveredEntity& entity = situation_.entities[pm.entity];
    const maintenance::PmClass& pm_class = ClassOf(*entity.program, pm.pm_class);
    // The PM of a process set, or of a part that no definition has, is taken to stop its tool.
    Task task = {.name = absl::StrCat(result_.problem.tasks.size()),
                 .entity = groups_.contains(entity.name)
                               ? entity.name
                               : std::string(e10::ToolNameOf(entity.name)),
                 .duration = WholeHours(pm.duration),
                 .crew = pm_class.crew,
                 .technicians = std::min(pm_class.technicians, scheduling::kMaxTechnicians)};
    if (pm.under_way) {
      Fix(pm.start, pm.start + pm.duration, task);
    } else {
      SetWindow(pm, task);
      SetTimingCosts(pm, task);
      if (!pm_class.shifts.empty()) task.allowed_starts = AllowedStarts(pm_class);
      if (pm.missed) {
        GiveWay(task);
      } else if (pm.booking) {
        KeepSteady(pm, task);
      }
    }
    result_.task_of[index] = result_.problem.tasks.size();
    result_.occurrence_of.push_back(index);
    result_.problem.tasks.push_back(std::move(task));
    followed_.push_back(false);
  }

  void Fix(Micros from, Micros to, Task& task) const {
    const int start = std::clamp(hours_.Floor(from), 0, hours_.count);
    task.pinned_start = start;
    task.duration = WholeHours(to - hours_.StartOf(start));
  }

  void SetWindow(const Occurrence& pm, Task& task) {
    Micros latest = pm.latest;
    const std::optional<size_t> before = pm.follows ? result_.task_of[*pm.follows] : std::nullopt;
    if (before && !result_.problem.tasks[*before].pinned_start) {
      const Occurrence& other = occurrences_[*pm.follows];
      if (followed_[*before]) {
        // A task has only one follower, so this one's window must hold wherever the other goes.
        const Micros lead =
            std::max<Micros>(0, std::min(other.start - other.earliest, pm.latest - pm.due));
        LimitLead(other, lead, result_.problem.tasks[*before]);
        latest -= lead;
      } else {
        followed_[*before] = true;
        task.follows = before;
      }
    }
    const Hours base = OriginOf(pm, task);
    // What may start now may have the present hour, although a part of that is gone.
    const bool may_start = !task.follows && pm.earliest <= situation_.now;
    task.earliest = may_start ? base.Floor(pm.earliest) : base.Ceil(pm.earliest);
    task.due = !task.follows && pm.due <= situation_.now ? base.Floor(pm.due) : base.Ceil(pm.due);
    if (task.follows) task.earliest = std::max(0, task.earliest);
    task.latest = std::max(base.Floor(latest), task.earliest);
    task.due = std::min(task.follows ? std::max(0, task.due) : task.due, task.latest);
  }

  void LimitLead(const Occurrence& pm, Micros lead, Task& task) const {
    const int hour = OriginOf(pm, task).Floor(pm.start - lead);
    task.earliest = std::max(task.earliest, std::min(hour, task.latest));
  }

  void SetTimingCosts(const Occurrence& pm, Task& task) const {
    task.early_cost = kEarlyCost;
    task.late_cost = kLateCost;
    task.margin = std::min(kMarginHours, (task.latest - task.due) / 2);
    task.margin_cost = kMarginCost;
    const CoveredEntity& entity = situation_.entities[pm.entity];
    const Series& series = entity.series[pm.pm_class];
    if (!pm.is_next || !series.by_health || !entity.program->health) return;
    // The PM is worth its hours, so a breakdown is worth as many more as it costs more.
    const health::Costs& costs = entity.program->health->costs;
    const double loss = task.duration * (costs.breakdown - costs.pm) / costs.pm;
    // The risk is taken to grow evenly from when the PM is due.
    const int likely = series.likely_failure ? hours_.Floor(*series.likely_failure) : task.latest;
    const double per_hour = health::kLikelyFailure * loss / std::max(1, likely - task.due);
    task.late_cost = std::clamp(per_hour, kLateCost, kOverdueCost);
  }

  // The task still starts as soon as it can, but no longer keeps others from their starts.
  static void GiveWay(Task& task) {
    task.earliest = task.due = task.margin = 0;
    task.latest = scheduling::kFarthestSlot;
    task.late_cost = kMarginCost / 2;
  }

  void KeepSteady(const Occurrence& pm, Task& task) const {
    const Series& series = situation_.entities[pm.entity].series[pm.pm_class];
    const Micros booked = pm.booking.value_or(Booking()).start;
    const bool is_accepted = pm.is_next && series.accepted && booked >= hours_.origin;
    if (pm.pinned() || is_accepted) {
      const Micros start = std::max(booked, hours_.origin);
      Fix(start, start + pm.duration, task);
      return;
    }
    task.previous_start = std::clamp(hours_.Floor(booked), 0, hours_.count);
    task.move_cost = booked < firm_until_ ? kLateMoveCost : kMoveCost;
    AllowForWavering(pm, booked, task);
  }

  // A forecast wavers, so a start may stay a little before its window, or in its margin.
  void AllowForWavering(const Occurrence& pm, Micros booked, Task& task) const {
    const CoveredEntity& entity = situation_.entities[pm.entity];
    const Series& series = entity.series[pm.pm_class];
    const maintenance::PmClass& pm_class = ClassOf(*entity.program, pm.pm_class);
    const bool is_forecast =
        pm.is_next ? series.forecast : pm_class.productive_time > 0 || pm_class.cycles > 0;
    const Micros doubt = std::max(kHour, (pm.due - situation_.now) / 4);
    if (!is_forecast || booked < std::max(pm.earliest - doubt, series.deferred_until)) return;
    const int hour = OriginOf(pm, task).Floor(booked);
    if (hour < 0) return;
    task.earliest = std::min(task.earliest, hour);
    if (hour <= task.latest) task.margin = std::min(task.margin, task.latest - hour);
  }

  // The hours in which the task's window counts.
  Hours OriginOf(const Occurrence& pm, const Task& task) const {
    return task.follows && pm.follows ? Hours{occurrences_[*pm.follows].start} : hours_;
  }

  const std::vector<bool>& AllowedStarts(const maintenance::PmClass& pm_class) {
    const auto [known, is_new] = allowed_starts_.try_emplace(&pm_class);
    if (is_new) known->second = HoursStartingIn(pm_class.shifts, hours_, worked_);
    return known->second;
  }

  const Situation& situation_;
  const std::vector<Occurrence>& occurrences_;
  Hours hours_;
  std::vector<WorkedShift> worked_;
  Micros firm_until_ = 0;
  e10::NameMap<size_t> groups_;  // Of each tool and module.
  std::map<const maintenance::PmClass*, std::vector<bool>> allowed_starts_;
  std::vector<bool> followed_;  // For each task.
  Formulation result_;
};

}  // namespace

Hours HorizonOf(const Situation& situation) {
  Micros horizon = 0;
  for (const CoveredEntity& entity : situation.entities) {
    if (IsScheduled(*entity.program)) horizon = std::max(horizon, entity.program->horizon);
  }
  horizon = std::min(horizon, maintenance::kLongestHorizon);
  return Hours::From(situation.now, static_cast<int>(horizon / kHour), situation.zone);
}

Formulation Formulate(const Situation& situation, const std::vector<Occurrence>& occurrences) {
  return Formulator(situation, occurrences).Finish();
}

}  // namespace fabtrack::calendar
