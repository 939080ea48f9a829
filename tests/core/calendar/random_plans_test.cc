// Plans of random small fabs, checked against the promises of the calendar.

#include <gmock/gmock.h>

#include <algorithm>
#include <map>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/calendar/formulation.h"
#include "core/calendar/pin.h"
#include "core/calendar/plan.h"
#include "core/stats/random.h"
#include "tests/support/value.h"

namespace fabtrack::calendar {
namespace {

using test::Require;

constexpr Micros kPlanningTime = 1'709'510'400 * kSecond;

// The tools of one set have one class of PM, which two technicians could always do in time.
class RandomFab {
 public:
  explicit RandomFab(uint64_t seed) : random_(stats::StreamOf({seed})) {
    program_ = {.name = "p",
                .pm_classes = {{.name = "clean",
                                .calendar_time = Draw(72, 120) * kHour,
                                .grace = 48 * kHour,
                                .duration = Draw(1, 4) * kHour,
                                .crew = "crew",
                                .technicians = 1,
                                .early = Draw(0, 24) * kHour}},
                .release = {maintenance::ReleaseRule::kScheduled, 0, 0}};
    situation = {.now = kPlanningTime, .crews = {{.name = "crew", .technicians = 2}}};
    ToolGroup group = {.name = "S"};
    for (double& use : group.use) use = static_cast<double>(Draw(0, 4));
    for (int i = 0; i < 5; ++i) {
      const std::string name = absl::StrCat("T", i);
      const Micros due = kPlanningTime + (Draw(0, 70) * kHour);
      group.tools.push_back({.name = name});
      const Series series = {.booked = {name, "clean", due - pm().calendar_time, 1},
                             .usual_duration = pm().duration,
                             .window = {due, due + pm().grace}};
      situation.entities.push_back({.name = name, .program = &program_, .series = {series}});
    }
    situation.groups = {group};
  }

  void AddHealthRule(const health::Costs& costs) { program_.health.emplace().costs = costs; }

  const maintenance::PmClass& pm() const { return program_.pm_classes[0]; }

  void Adopt(const Plan& plan) {
    for (const BookedSeries& series : plan.changed) {
      for (CoveredEntity& entity : situation.entities) {
        if (entity.name == series.entity) entity.series[0].booked = series;
      }
    }
  }

  Situation situation;

 private:
  int64_t Draw(int64_t least, int64_t most) {
    return least + static_cast<int64_t>(random_() % (most - least + 1));
  }

  stats::Random random_;
  maintenance::Program program_;
};

TEST(RandomPlansTest, PmsKeepTheirDistanceAndTheirCrew) {
  for (uint64_t seed = 0; seed < 10; ++seed) {
    SCOPED_TRACE(seed);
    const RandomFab fab(seed);
    const Plan plan = Require(MakePlan(fab.situation, kPlanningTime + (28 * kDay), 5'000));
    std::map<size_t, Micros> last_start;
    std::map<Micros, int> at_work;
    for (const Occurrence& pm : plan.occurrences) {
      const Micros since = fab.situation.entities[pm.entity].series[0].booked.since;
      Micros& last = last_start.try_emplace(pm.entity, since).first->second;
      const Micros gap = pm.start - std::exchange(last, pm.start);
      EXPECT_GE(gap, fab.pm().calendar_time - fab.pm().early) << pm.id;
      EXPECT_LE(gap, fab.pm().calendar_time + fab.pm().grace) << pm.id;
      if (!pm.planned) continue;
      const Micros end = std::min(pm.start + pm.duration, plan.horizon.end());
      for (Micros hour = pm.start; hour < end; hour += kHour) EXPECT_LE(++at_work[hour], 2);
    }
    EXPECT_EQ(last_start.size(), 5);
    EXPECT_THAT(plan.shortages, testing::IsEmpty());
  }
}

TEST(RandomPlansTest, WithNoNewsTheNextShiftStaysAsItIs) {
  for (uint64_t seed = 0; seed < 10; ++seed) {
    SCOPED_TRACE(seed);
    RandomFab fab(seed);
    const Plan first = Require(MakePlan(fab.situation, kPlanningTime, 5'000));
    fab.Adopt(first);
    const Plan second = Require(MakePlan(fab.situation, kPlanningTime, 20'000));
    for (const Occurrence& pm : first.occurrences) {
      if (pm.start >= kPlanningTime + (12 * kHour)) break;
      EXPECT_EQ(Require(FindOccurrence(fab.situation, second, pm.id))->start, pm.start) << pm.id;
    }
  }
}

TEST(RandomPlansTest, APlanIsCarriedOverToAllButWhatAPlannerHasFixedMeanwhile) {
  RandomFab fab(3);
  const Situation earlier = fab.situation;
  const Plan found = Require(MakePlan(earlier, kPlanningTime, 5'000));
  EXPECT_EQ(Require(CarryOver(found, earlier, earlier)).changed, found.changed);

  const Occurrence& first = found.occurrences.front();
  const Micros pinned = first.start + kHour;
  ASSERT_TRUE(Pin(found, first, pinned, "days", fab.situation).ok());
  const Plan fitted = Require(CarryOver(found, earlier, fab.situation));
  EXPECT_EQ(Require(FindOccurrence(fab.situation, fitted, first.id))->start, pinned);
  EXPECT_EQ(fitted.changed.size(), 5);
}

TEST(RandomPlansTest, WaitingForAPmByHealthCostsWhatThePrognosisSays) {
  RandomFab fab(1);
  fab.AddHealthRule({.pm = 1, .breakdown = 9});
  Series& series = fab.situation.entities[0].series[0];
  series.by_health = true;
  const auto cost_per_hour = [&] {
    const auto pms = Require(ListOccurrences(fab.situation, kPlanningTime + (28 * kDay)));
    return Formulate(fab.situation, pms).problem.tasks.at(0).late_cost;
  };
  const double quarter_of_loss = (9 - 1) * ToHours(fab.pm().duration) / 4;
  EXPECT_DOUBLE_EQ(cost_per_hour(), quarter_of_loss / ToHours(fab.pm().grace));
  series.likely_failure = series.window.from + (60 * kHour);
  EXPECT_DOUBLE_EQ(cost_per_hour(), quarter_of_loss / 60);
}

}  // namespace
}  // namespace fabtrack::calendar
