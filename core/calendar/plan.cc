#include "core/calendar/plan.h"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/hash/hash.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/calendar/formulation.h"
#include "core/calendar/wording.h"
#include "core/e10/names.h"
#include "core/scheduling/cost.h"
#include "core/scheduling/optimiser.h"

namespace fabtrack::calendar {
namespace {

// A small problem gets at least this search, which costs little.
constexpr int64_t kLeastSteps = 20'000;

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
      return absl::ResourceExhaustedError(
          absl::StrCat("the scheduled PMs cannot be planned; shorten the programs' horizon (",
                       model.status().message(), ")"));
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
  // Nothing can be done about PMs that are under way, nor about a window that has passed.
  bool MattersToPlanner(const scheduling::Shortage& shortage) const {
    return absl::c_any_of(shortage.tasks, [&](size_t task) {
      const Occurrence& pm = plan_.occurrences[formulation_.occurrence_of[task]];
      const bool has_passed =
          shortage.kind == scheduling::Shortage::Kind::kWindow && pm.latest < situation_.now;
      return !pm.under_way && !has_passed;
    });
  }

  void WriteTask(size_t task, Occurrence& pm) const {
    pm.reason = wording_.Of(pm, reasons_[task]);
    pm.planned = starts_[task] < hours_.count;
    if (pm.booking && formulation_.problem.tasks[task].pinned_start) {
      pm.start = std::max(pm.booking->start, hours_.origin);
    } else if (pm.planned) {
      pm.start = hours_.StartOf(starts_[task]);
    } else {
      pm.start = std::max({pm.due, pm.earliest, hours_.end()});
    }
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

std::vector<BookedSeries> ChangedSeries(const Situation& situation, const Plan& plan) {
  std::vector<std::vector<std::vector<Booking>>> bookings;  // By entity and class.
  for (const CoveredEntity& entity : situation.entities)
    bookings.emplace_back(entity.series.size());
  for (const Occurrence& pm : plan.occurrences) {
    if (pm.planned) bookings[pm.entity][pm.pm_class].push_back(BookingFor(pm, plan.horizon));
  }
  std::vector<BookedSeries> changed;
  for (size_t entity = 0; entity < bookings.size(); ++entity) {
    if (!IsScheduled(*situation.entities[entity].program)) continue;
    for (size_t pm_class = 0; pm_class < bookings[entity].size(); ++pm_class) {
      const Series& series = situation.entities[entity].series[pm_class];
      std::vector<Booking>& own = bookings[entity][pm_class];
      // These stand although their PMs are not listed: a pin far ahead, and a PM that has begun.
      for (const Booking& old : series.booked.bookings) {
        const bool has_begun = series.under_way_since && !series.under_way_counts &&
                               old.number == series.booked.next_number;
        if ((has_begun || !old.pinned_by.empty()) &&
            std::ranges::find(own, old.number, &Booking::number) == own.end()) {
          own.push_back(old);
        }
      }
      std::ranges::sort(own, {}, &Booking::number);
      if (own == series.booked.bookings) continue;
      changed.push_back(series.booked);
      changed.back().bookings = std::move(own);
    }
  }
  return changed;
}

std::vector<Booking>& BookingsOf(const Occurrence& pm, Situation& situation) {
  return situation.entities[pm.entity].series[pm.pm_class].booked.bookings;
}

}  // namespace

absl::StatusOr<Plan> MakePlan(const Situation& situation, Micros until, int64_t max_steps,
                              const Monitor& monitor) {
  Plan plan = {.horizon = HorizonOf(situation)};
  until = std::max(until, plan.horizon.end());
  // The optimiser may bring PMs forward, and with them those that follow.
  const Micros margin = plan.horizon.count * kHour;
  ASSIGN_OR_RETURN(plan.occurrences, ListOccurrences(situation, until + margin));
  const Formulation formulation = Formulate(situation, plan.occurrences);
  plan.task_count = formulation.problem.tasks.size();
  plan.digest = DigestOf(formulation);
  PlanWriter writer(situation, formulation, plan);
  RETURN_IF_ERROR(writer.Solve(max_steps, monitor));
  writer.WriteStarts();
  plan.changed = ChangedSeries(situation, plan);

  // One that cannot be fitted into the horizon is listed, so that it is not overlooked.
  std::erase_if(plan.occurrences,
                [&](const Occurrence& pm) { return pm.start >= until && pm.latest >= until; });
  for (Occurrence& pm : plan.occurrences) pm.follows.reset();
  std::ranges::sort(plan.occurrences, {},
                    [](const Occurrence& pm) { return std::tie(pm.start, pm.id); });
  return plan;
}

absl::StatusOr<const Occurrence*> FindOccurrence(const Situation& situation, const Plan& plan,
                                                 const std::string& id) {
  for (const Occurrence& pm : plan.occurrences) {
    const int64_t row = situation.entities[pm.entity].series[pm.pm_class].recommendation;
    if (absl::EqualsIgnoreCase(pm.id, id) || (pm.is_next && row != 0 && absl::StrCat(row) == id)) {
      return &pm;
    }
  }
  return absl::NotFoundError(
      absl::StrCat("id: the calendar has no PM ", Quote(id),
                   "; it may be done, covered by another, or too far ahead"));
}

absl::Status Pin(const Plan& plan, const Occurrence& pm, Micros start, const std::string& planner,
                 Situation& situation) {
  const maintenance::Program& program = *situation.entities[pm.entity].program;
  if (!IsScheduled(program)) {
    return absl::FailedPreconditionError(
        absl::StrCat(pm.id, " is of the program ", Quote(program.name),
                     ", which lacks `release: scheduled`; defer or accept the PM instead"));
  }
  if (pm.under_way) return absl::FailedPreconditionError(pm.id + " is under way");
  RETURN_IF_ERROR(Demand(start >= plan.horizon.origin, "start", "that time has passed"));
  for (const Occurrence& other : plan.occurrences) {
    if (other.entity != pm.entity || other.pm_class != pm.pm_class) continue;
    const bool clashes = other.number < pm.number
                             ? start < other.start + other.duration
                             : other.number > pm.number && other.pinned() && other.start <= start;
    if (!clashes) continue;
    return Demand(false, "start",
                  absl::StrCat("that is out of order with ", other.id, ", which starts on ",
                               DayAndTime(other.start, situation.zone)));
  }
  std::vector<Booking>& bookings = BookingsOf(pm, situation);
  std::erase_if(bookings, [&](const Booking& each) { return each.number == pm.number; });
  bookings.insert(std::ranges::lower_bound(bookings, pm.number, {}, &Booking::number),
                  {pm.number, start, planner});
  return absl::OkStatus();
}

void Unpin(const Occurrence& pm, Situation& situation) {
  if (!pm.pinned()) return;
  // The later starts were chosen to suit the pin, and would hold the PM near it.
  std::erase_if(BookingsOf(pm, situation), [&](const Booking& each) {
    return each.number == pm.number || (each.number > pm.number && each.pinned_by.empty());
  });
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
