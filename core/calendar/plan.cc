#include "core/calendar/plan.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/hash/hash.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/calendar/formulation.h"
#include "core/calendar/wording.h"
#include "core/e10/names.h"
#include "core/scheduling/cost.h"
#include "core/scheduling/optimiser.h"

namespace fabtrack::calendar {
namespace {

// A small problem gets at least this search, which costs little.
constexpr int64_t kLeastSteps = 20'000;
constexpr int kMostRefits = 4;

size_t DigestOf(const Formulation& formulation) {
  const scheduling::Problem& problem = formulation.problem;
  size_t digest = absl::HashOf(formulation.hours.origin, problem.slots);
  const auto add = [&](const auto&... values) { digest = absl::HashOf(digest, values...); };
  for (const scheduling::Crew& crew : problem.crews) add(crew.name, crew.technicians);
  for (const scheduling::ToolSet& set : problem.tool_sets) {
    add(set.max_tools_in_pm.value_or(0), set.tools.size(), std::lround(set.backlog));
    for (const double demand : set.demand) add(std::lround(10 * demand));
  }
  for (const scheduling::Outage& outage : problem.outages) add(outage.entity);
  for (const scheduling::Task& task : problem.tasks) {
    add(task.entity, task.duration, task.crew, task.technicians, task.earliest, task.due,
        task.latest, task.pinned_start.value_or(-1), task.allowed_starts);
  }
  return digest;
}

// Gives the occurrences their starts and reasons from a solved problem.
class PlanWriter {
 public:
  PlanWriter(const Situation& situation, const Formulation& formulation, Plan& plan)
      : situation_(situation),
        formulation_(formulation),
        hours_(formulation.hours),
        plan_(plan),
        wording_(situation, plan.occurrences, formulation) {}

  absl::Status Solve(int64_t max_steps, const Monitor& monitor) {
    if (formulation_.problem.tasks.empty()) return absl::OkStatus();
    const absl::StatusOr<scheduling::Model> model = Resolve(formulation_.problem);
    if (!model.ok()) {
      return absl::ResourceExhaustedError(absl::StrCat("the scheduled PMs cannot be planned (",
                                                       model.status().message(),
                                                       "); a shorter horizon may help"));
    }
    const int64_t wanted =
        std::max(kLeastSteps, kStepsPerTask * std::ssize(formulation_.problem.tasks));
    ASSIGN_OR_RETURN(starts_, Optimise(*model, {.steps = std::min(max_steps, wanted)}, monitor));
    reasons_ = Explain(*model, starts_);
    const scheduling::Cost cost = CostOf(*model, starts_);
    plan_.waiting_cost = cost.waiting;
    plan_.timing_cost = cost.timing;
    plan_.overdue_hours = std::lround(cost.overdue / kOverdueCost);
    for (const scheduling::Shortage& shortage : FindShortages(*model, starts_)) {
      if (MattersToPlanner(shortage)) plan_.shortages.push_back(wording_.Of(shortage));
    }
    return absl::OkStatus();
  }

  void WriteStarts() {
    std::vector<Micros> shifts;  // How far each occurrence has moved from its expected start.
    for (size_t i = 0; i < plan_.occurrences.size(); ++i) {
      Occurrence& pm = plan_.occurrences[i];
      const Micros expected = pm.start;
      const std::optional<size_t> task = formulation_.task_of[i];
      if (pm.follows && IsReal(pm.due)) {
        for (Micros* time : {&pm.earliest, &pm.due, &pm.latest}) *time += shifts[*pm.follows];
      }
      if (pm.under_way) {
        pm.reason = "under way";
      } else if (task) {
        WriteTask(*task, pm);
      } else {
        WriteExpected(pm);
      }
      AddRemarks(pm);
      shifts.push_back(pm.start - expected);
    }
  }

 private:
  // Nothing can be done about PMs that are under way, nor about a window that has passed, so
  // that is told only if the PM gets no start at all.
  bool MattersToPlanner(const scheduling::Shortage& shortage) const {
    return absl::c_any_of(shortage.tasks, [&](size_t task) {
      const Occurrence& pm = plan_.occurrences[formulation_.occurrence_of[task]];
      const bool has_passed = pm.latest < situation_.now && starts_[task] < hours_.count;
      return !pm.under_way && !has_passed;
    });
  }

  void WriteTask(size_t task, Occurrence& pm) const {
    pm.planned = starts_[task] < hours_.count;
    if (pm.booking && formulation_.problem.tasks[task].pinned_start) {
      pm.start = std::max(pm.booking->start, hours_.origin);
    } else if (pm.planned) {
      pm.start = hours_.StartOf(starts_[task]);
    } else {
      pm.start = std::max({pm.due, pm.earliest, hours_.end()});
    }
    pm.reason = wording_.Of(pm, reasons_[task]);
  }

  void WriteExpected(Occurrence& pm) const {
    if (pm.booking && pm.pinned()) {
      pm.planned = true;
      pm.reason = "pinned by " + pm.booking->pinned_by;
      return;
    }
    pm.start = std::max({pm.due, pm.earliest, situation_.now});
    if (IsScheduled(*situation_.entities[pm.entity].program)) {
      pm.reason = pm.start < hours_.end() ? "not planned yet" : "beyond the horizon";
    } else {
      pm.reason = pm.start == pm.due ? "when due" : "as soon as it may";
    }
  }

  void AddRemarks(Occurrence& pm) const {
    const Series& series = situation_.entities[pm.entity].series[pm.pm_class];
    const auto remark = [&](const std::string& text) { absl::StrAppend(&pm.reason, "; ", text); };
    if (pm.is_next && series.deferred_until > situation_.now) remark("deferred");
    if (pm.missed) remark("not started when planned");
    if (pm.is_next && series.by_health) remark("health calls for it");
    for (const std::string& covered : pm.covers) remark("covers " + covered);
    if (pm.pinned() && pm.start < pm.earliest) remark("before its window");
    if (series.usual_duration == 0) remark("its duration is assumed");
  }

  const Situation& situation_;
  const Formulation& formulation_;
  Hours hours_;
  Plan& plan_;
  Wording wording_;
  scheduling::Starts starts_;
  std::vector<scheduling::Reason> reasons_;
};

// A PM that is still waiting to be started keeps its booking, so that this is not stored anew each
// hour.
Booking BookingFor(const Occurrence& pm, const Hours& hours) {
  const bool is_waiting = pm.start == hours.origin && pm.booking && pm.booking->start <= pm.start;
  if (pm.booking && (pm.pinned() || is_waiting)) return *pm.booking;
  return {pm.number, pm.start};
}

// Gives the scheduled series of `situation` the bookings of `plan`. Returns whether any changed.
bool Book(const Plan& plan, Situation& situation) {
  std::vector<std::vector<std::vector<Booking>>> bookings;  // By entity and class.
  for (const CoveredEntity& entity : situation.entities)
    bookings.emplace_back(entity.series.size());
  for (const Occurrence& pm : plan.occurrences) {
    if (pm.planned) bookings[pm.entity][pm.pm_class].push_back(BookingFor(pm, plan.horizon));
  }
  bool changed = false;
  for (size_t entity = 0; entity < bookings.size(); ++entity) {
    if (!IsScheduled(*situation.entities[entity].program)) continue;
    for (size_t pm_class = 0; pm_class < bookings[entity].size(); ++pm_class) {
      Series& series = situation.entities[entity].series[pm_class];
      std::vector<Booking>& own = bookings[entity][pm_class];
      // These stand although their PMs are not listed: a pin far ahead, and a PM that has begun.
      for (const Booking& old : series.booked.bookings) {
        const bool has_begun = series.under_way_since && !series.under_way_counts &&
                               old.number == series.booked.next_number;
        const bool is_far_pin = !old.pinned_by.empty() && old.start >= plan.horizon.end();
        if ((has_begun || is_far_pin) &&
            std::ranges::find(own, old.number, &Booking::number) == own.end()) {
          own.push_back(old);
        }
      }
      std::ranges::sort(own, {}, &Booking::number);
      changed |= own != series.booked.bookings;
      series.booked.bookings = std::move(own);
    }
  }
  return changed;
}

// Plans the PMs that there are by the bookings of `situation`, up to a little after `until`.
absl::StatusOr<Plan> PlanOnce(const Situation& situation, Micros until, int64_t max_steps,
                              const Monitor& monitor) {
  Plan plan = {.horizon = HorizonOf(situation)};
  // The optimiser may bring PMs forward, and with them those that follow.
  const Micros beyond = plan.horizon.count * kHour;
  ASSIGN_OR_RETURN(plan.occurrences, ListOccurrences(situation, until + beyond));
  const Formulation formulation = Formulate(situation, plan.occurrences);
  plan.task_count = formulation.problem.tasks.size();
  plan.digest = DigestOf(formulation);
  PlanWriter writer(situation, formulation, plan);
  RETURN_IF_ERROR(writer.Solve(max_steps, monitor));
  writer.WriteStarts();
  return plan;
}

// As MakePlan(), but it begins from the bookings of `start`, which is `stored` in all else.
absl::StatusOr<Plan> PlanFrom(Situation start, const Situation& stored, Micros until,
                              int64_t max_steps, const Monitor& monitor) {
  until = std::max(until, HorizonOf(start).end());
  ASSIGN_OR_RETURN(Plan plan, PlanOnce(start, until, max_steps, monitor));
  // The starts decide which PMs are covered, and where later ones count from. So the PMs are listed
  // anew and fitted in, until that changes nothing.
  for (int round = 0; Book(plan, start) && round < kMostRefits; ++round) {
    ASSIGN_OR_RETURN(plan, PlanOnce(start, until, 0, monitor));
  }
  for (size_t entity = 0; entity < start.entities.size(); ++entity) {
    for (size_t i = 0; i < start.entities[entity].series.size(); ++i) {
      BookedSeries& booked = start.entities[entity].series[i].booked;
      if (booked != stored.entities[entity].series[i].booked)
        plan.changed.push_back(std::move(booked));
    }
  }

  // One that cannot be fitted into the horizon is listed, so that it is not overlooked.
  std::erase_if(plan.occurrences,
                [&](const Occurrence& pm) { return pm.start >= until && pm.latest >= until; });
  for (Occurrence& pm : plan.occurrences) pm.follows.reset();
  std::ranges::sort(plan.occurrences, {},
                    [](const Occurrence& pm) { return std::tie(pm.start, pm.id); });
  return plan;
}

}  // namespace

absl::StatusOr<Plan> MakePlan(const Situation& situation, Micros until, int64_t max_steps,
                              const Monitor& monitor) {
  return PlanFrom(situation, situation, until, max_steps, monitor);
}

absl::StatusOr<Plan> CarryOver(const Plan& plan, const Situation& earlier,
                               const Situation& present) {
  using Key = std::pair<std::string, std::string>;
  const auto key_of = [](const BookedSeries& each) { return Key(each.entity, each.pm_class); };
  std::map<Key, const BookedSeries*> before;
  for (const CoveredEntity& entity : earlier.entities) {
    for (const Series& series : entity.series) before[key_of(series.booked)] = &series.booked;
  }
  std::map<Key, const BookedSeries*> found;
  for (const BookedSeries& booked : plan.changed) found[key_of(booked)] = &booked;

  Situation start = present;
  for (CoveredEntity& entity : start.entities) {
    for (Series& series : entity.series) {
      const auto better = found.find(key_of(series.booked));
      const bool is_fixed = series.accepted && !series.booked.bookings.empty();
      if (better != found.end() && !is_fixed && *before.at(better->first) == series.booked) {
        series.booked = *better->second;
      }
    }
  }
  return PlanFrom(std::move(start), present, present.now, 0, Unwatched);
}

std::vector<CrewLoad> LoadOfCrews(const Situation& situation, const Plan& plan,
                                  const Hours& hours) {
  const std::vector<WorkedShift> worked =
      ShiftsIn({hours.origin, hours.end()}, situation.zone, situation.shifts);
  std::vector<CrewLoad> loads;
  e10::NameMap<size_t> indexes;
  for (const Crew& crew : situation.crews) {
    indexes[crew.name] = loads.size();
    loads.push_back(
        {crew.name, TechniciansByHour(crew, hours, worked), std::vector<int>(hours.count)});
  }
  for (const Occurrence& pm : plan.occurrences) {
    const maintenance::PmClass& pm_class =
        ClassOf(*situation.entities[pm.entity].program, pm.pm_class);
    const auto crew = indexes.find(pm_class.crew);
    if (crew == indexes.end()) continue;
    const int end = std::min(hours.count, hours.Ceil(pm.start + pm.duration));
    for (int hour = std::max(0, hours.Floor(pm.start)); hour < end; ++hour) {
      loads[crew->second].needed[hour] += pm_class.technicians;
    }
  }
  return loads;
}

}  // namespace fabtrack::calendar
