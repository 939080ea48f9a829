#include "tests/bench/simulated_area.h"

#include <algorithm>
#include <cstddef>
#include <deque>
#include <limits>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/calendar/plan.h"
#include "core/e10/state.h"
#include "core/maintenance/review.h"
#include "core/stats/random.h"
#include "tests/support/value.h"

namespace fabtrack::bench {
namespace {

constexpr Micros kAreaStep = 6 * kMinute;
constexpr Micros kAreaStart = 1'709'510'400 * kSecond;  // A Monday, at 00:00 UTC.
constexpr Micros kAreaWarmedUp = kAreaStart + (7 * kDay);
constexpr Micros kAreaEnd = kAreaWarmedUp + (13 * (7 * kDay));
constexpr size_t kAreaSets = 3;
constexpr size_t kToolsOfAreaSet = 4;

constexpr Micros kMeanLotWork = kHour;
constexpr Micros kMeanTimeToBreakdown = 200 * kHour;
constexpr Micros kMeanTimeToRepair = 4 * kHour;
// The daemon searches at least every hour, which would make a run several times as long.
constexpr Micros kLongestBetweenSearches = 8 * kHour;

// What each stream of random numbers is for.
enum AreaStream : uint8_t { kLotStream, kBreakdownStream, kOverrunStream, kPastPmStream };

bool IsDayShift(Micros time) {
  const Micros of_day = (time - kAreaStart) % kDay;
  return of_day >= 7 * kHour && of_day < 19 * kHour;
}

// The tools that a set's arriving lots would keep busy.
double MeanDemandAt(Micros time) {
  const bool is_weekend = (time - kAreaStart) / kDay % 7 >= 5;
  return (is_weekend ? 2.6 : 3.2) + (IsDayShift(time) ? 0.4 : -0.4);
}

Micros DrawLength(Micros mean, stats::Random& random) {
  return static_cast<Micros>(static_cast<double>(mean) * stats::DrawExponential(random));
}

maintenance::Program AreaProgram(maintenance::ReleaseRule rule, int64_t max_wip) {
  return {.name = "area",
          .pm_classes = {{.name = "monthly",
                          .calendar_time = 28 * kDay,
                          .grace = 4 * kDay,
                          .covers = {"weekly"},
                          .duration = 10 * kHour,
                          .crew = "crew",
                          .technicians = 1,
                          .early = 2 * kDay},
                         {.name = "weekly",
                          .calendar_time = 7 * kDay,
                          .grace = 2 * kDay,
                          .duration = 4 * kHour,
                          .crew = "crew",
                          .technicians = 1,
                          .early = kDay}},
          .release = {rule, max_wip, DefaultToolLimit(rule)}};
}

class AreaRun {
 public:
  AreaRun(maintenance::ReleaseRule rule, int64_t max_wip, uint64_t seed)
      : program_(AreaProgram(rule, max_wip)) {
    for (size_t set = 0; set < kAreaSets; ++set) {
      sets_.push_back({.random = stats::StreamOf({seed, kLotStream, set})});
      sets_.back().until_arrival = stats::DrawExponential(sets_.back().random);
      for (size_t i = 0; i < kToolsOfAreaSet; ++i) AddTool(set, seed);
    }
  }

  AreaOutcome Run() && {
    for (; now_ < kAreaEnd; now_ += kAreaStep) {
      for (Tool& tool : tools_) EndOrBeginStop(tool);
      if (now_ % kHour == 0) ReviewPms();
      StartReleasedPms();
      for (Set& set : sets_) RunStep(set);
    }
    const double tool_weeks = tools_.size() * ToHours(kAreaEnd - kAreaWarmedUp) / (7 * 24);
    return {cycle_hours_ / lots_, 100 * late_pms_ / pms_, pm_hours_ / tool_weeks,
            moves_ / pms_,        near_moves_ / pms_,     slip_hours_ / pms_};
  }

 private:
  struct Lot {
    Micros arrival = 0;
    Micros work_left = 0;
  };

  struct Set {
    stats::Random random;
    double until_arrival = 0;  // In expected lots.
    std::deque<Lot> lots;      // The first are in work, on whichever tools are up.
    std::vector<size_t> tools;
  };

  struct Tool {
    std::string name;
    size_t set = 0;
    maintenance::Ledger ledger;
    stats::Random breakdowns;
    stats::Random overruns;
    maintenance::Slots slots;
    Micros next_breakdown = 0;
    std::optional<Micros> down_until;
    bool in_pm = false;
    std::string state;
  };

  bool is_counted() const { return now_ >= kAreaWarmedUp; }

  // The tool's last PMs lie at random in the intervals before the start.
  void AddTool(size_t set, uint64_t seed) {
    const size_t index = tools_.size();
    sets_[set].tools.push_back(index);
    Tool& tool =
        tools_.emplace_back(Tool{.name = absl::StrCat("T", index),
                                 .set = set,
                                 .ledger = maintenance::Ledger(program_, nullptr),
                                 .breakdowns = stats::StreamOf({seed, kBreakdownStream, index}),
                                 .overruns = stats::StreamOf({seed, kOverrunStream, index})});
    tool.next_breakdown = kAreaStart + DrawLength(kMeanTimeToBreakdown, tool.breakdowns);
    stats::Random random = stats::StreamOf({seed, kPastPmStream, index});
    const Micros weekly = kAreaStart - ((11 + static_cast<Micros>(random() % 156)) * kHour);
    const Micros monthly = weekly - (static_cast<Micros>(1 + (random() % 3)) * 7 * kDay);
    Enter(tool, monthly, "4300", "monthly");
    Enter(tool, monthly + (10 * kHour), "PRD");
    Enter(tool, weekly, "4300", "weekly");
    Enter(tool, weekly + (4 * kHour), "PRD");
  }

  static void Enter(Tool& tool, Micros time, const std::string& state,
                    const std::optional<std::string>& pm = std::nullopt) {
    if (std::exchange(tool.state, state) == state && !pm) return;
    tool.ledger.Enter(time, e10::ParseState(state).value_or(e10::StateCode()), "", pm);
  }

  // A breakdown that falls into another stop is lost, so that it shifts no later one.
  void EndOrBeginStop(Tool& tool) {
    if (tool.down_until && *tool.down_until <= now_) {
      tool.down_until.reset();
      tool.in_pm = false;
      Enter(tool, now_, "PRD");
    }
    if (now_ < tool.next_breakdown) return;
    const Micros repaired = tool.next_breakdown + DrawLength(kMeanTimeToRepair, tool.breakdowns);
    tool.next_breakdown = repaired + DrawLength(kMeanTimeToBreakdown, tool.breakdowns);
    if (tool.down_until) return;
    tool.down_until = repaired;
    Enter(tool, now_, "5300");
  }

  void ReviewPms() {
    std::vector<maintenance::Standing> standings;
    for (Tool& tool : tools_) {
      tool.ledger.AdvanceTo(now_);
      standings.push_back({.name = tool.name,
                           .down = tool.down_until.has_value(),
                           .program = &program_,
                           .ledger = &tool.ledger,
                           .slots = &tool.slots,
                           .wip = std::ssize(sets_[tool.set].lots),
                           .peers = {&sets_[tool.set].tools}});
    }
    const auto read_bookings = [&] {
      for (maintenance::Standing& each : standings) {
        each.planned_starts = bookings_.NextStarts(each.name, each);
      }
    };
    if (calendar::IsScheduled(program_)) {
      read_bookings();
      Replan(SituationOf(standings));
      read_bookings();
    }
    for (maintenance::Recommendation& row : maintenance::Review(standings, now_)) {
      if (row.id == 0) row.id = ++last_id_;
      std::ranges::find(tools_, row.entity, &Tool::name)->slots[SlotOf(row)] = row;
    }
  }

  // The weekly use is the true mean demand, which the tracked use only comes near.
  calendar::Situation SituationOf(const std::vector<maintenance::Standing>& standings) const {
    calendar::Situation situation = {
        .now = now_,
        .shifts = {{"Day", 7 * 60}, {"Night", 19 * 60}},
        .crews = {{.name = "crew", .technicians = 1, .by_shift = {{"Day", 2}}}}};
    for (const maintenance::Standing& each : standings) {
      situation.entities.push_back(
          calendar::Describe(each, each.name, bookings_, now_, situation.zone));
    }
    for (const Set& set : sets_) {
      calendar::ToolGroup group = {.name = absl::StrCat("S", situation.groups.size()),
                                   .wip = std::ssize(set.lots)};
      for (int hour = 0; hour < calendar::kHoursPerWeek; ++hour) {
        group.use[hour] = MeanDemandAt(kAreaStart + (hour * kHour));
      }
      for (const size_t index : set.tools) {
        const Tool& tool = tools_[index];
        group.tools.push_back({.name = tool.name});
        if (tool.down_until && !tool.in_pm) group.stopped.push_back(tool.name);
      }
      situation.groups.push_back(std::move(group));
    }
    return situation;
  }

  void Replan(const calendar::Situation& situation) {
    if (now_ - searched_at_ < kLongestBetweenSearches &&
        test::Require(MakePlan(situation, now_, 0)).changed.empty()) {
      return;
    }
    searched_at_ = now_;
    const calendar::Plan plan =
        test::Require(MakePlan(situation, now_, std::numeric_limits<int64_t>::max()));
    for (const calendar::Occurrence& pm : plan.occurrences) {
      const auto& before = situation.entities[pm.entity].series[pm.pm_class].booked.bookings;
      const auto booking = std::ranges::find(before, pm.number, &calendar::Booking::number);
      if (!is_counted() || pm.under_way || booking == before.end() ||
          pm.start == std::max(booking->start, now_))
        continue;
      ++moves_;
      if (booking->start - now_ < kDay) ++near_moves_;
    }
    for (const calendar::BookedSeries& series : plan.changed) bookings_.Put(series, now_);
  }

  // A free technician takes the most urgent PM that may start, and stays past the shift to end it.
  void StartReleasedPms() {
    auto idle = (IsDayShift(now_) ? 2 : 1) - std::ranges::count(tools_, true, &Tool::in_pm);
    for (; idle > 0; --idle) {
      std::optional<std::pair<Tool*, const maintenance::Recommendation*>> first;
      for (Tool& tool : tools_) {
        const maintenance::Recommendation* row = tool.down_until ? nullptr : ReleasedPmOf(tool);
        if (row != nullptr && (!first || row->window.to < first->second->window.to)) {
          first = {&tool, row};
        }
      }
      if (!first) return;
      StartPm(*first->first, *first->second);
    }
  }

  // The monthly PM comes first, as it covers the weekly one.
  const maintenance::Recommendation* ReleasedPmOf(const Tool& tool) const {
    for (const maintenance::PmClass& pm : program_.pm_classes) {
      const auto row = tool.slots.find(pm.name);
      if (row != tool.slots.end() && row->second.may_start()) return &row->second;
    }
    return nullptr;
  }

  void StartPm(Tool& tool, const maintenance::Recommendation& row) {
    const Micros planned =
        program_.pm_classes[program_.FindClass(row.pm_class).value_or(0)].duration;
    const Micros length = (planned * 7 / 10) + DrawLength(planned * 4 / 10, tool.overruns);
    tool.down_until = now_ + length;
    tool.in_pm = true;
    Enter(tool, now_, "4300", row.pm_class);
    if (!is_counted()) return;
    ++pms_;
    pm_hours_ += ToHours(length);
    if (now_ > row.window.to) ++late_pms_;
    if (IsReal(row.planned_start)) slip_hours_ += ToHours(now_ - row.planned_start);
  }

  void RunStep(Set& set) {
    for (set.until_arrival -= MeanDemandAt(now_) * kAreaStep / kMeanLotWork; set.until_arrival <= 0;
         set.until_arrival += stats::DrawExponential(set.random)) {
      set.lots.push_back({now_, DrawLength(kMeanLotWork, set.random)});
    }
    size_t in_work = 0;
    for (const size_t index : set.tools) {
      Tool& tool = tools_[index];
      if (tool.down_until) continue;
      Enter(tool, now_, in_work < set.lots.size() ? "PRD" : "SBY");
      // What is left of the step when a lot ends goes to the next.
      for (Micros time = kAreaStep; time > 0 && in_work < set.lots.size();) {
        Lot& lot = set.lots[in_work];
        if (lot.work_left > time) {
          lot.work_left -= std::exchange(time, 0);
          ++in_work;
          continue;
        }
        time -= lot.work_left;
        if (is_counted()) {
          ++lots_;
          cycle_hours_ += ToHours(now_ + kAreaStep - time - lot.arrival);
        }
        set.lots.erase(set.lots.begin() + static_cast<ptrdiff_t>(in_work));
      }
    }
  }

  maintenance::Program program_;
  Micros now_ = kAreaStart;
  std::vector<Set> sets_;
  std::vector<Tool> tools_;
  calendar::Bookings bookings_;
  Micros searched_at_ = 0;
  int64_t last_id_ = 0;

  double lots_ = 0;
  double cycle_hours_ = 0;
  double pms_ = 0;
  double late_pms_ = 0;
  double pm_hours_ = 0;
  double moves_ = 0;
  double near_moves_ = 0;
  double slip_hours_ = 0;
};

}  // namespace

AreaOutcome SimulateArea(maintenance::ReleaseRule rule, int64_t max_wip, uint64_t seed) {
  return AreaRun(rule, max_wip, seed).Run();
}

}  // namespace fabtrack::bench
