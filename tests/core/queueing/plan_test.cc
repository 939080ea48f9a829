#include <gmock/gmock.h>

#include <cmath>
#include <random>

#include "core/queueing/simulation.h"
#include "tests/support/value.h"

namespace fabtrack::queueing {
namespace {

using test::Require;

// Morrison, Kim and Kalir's.
ToolSet Example(int tools) {
  const double cv = std::sqrt(0.5);
  return {tools, 0.13 * tools, 1,
          3.75,  0.05,         {{"PM1", 240, 66, 3, cv, 1, 240}, {"PM2", 720, 30, 4, cv, 1, 720}}};
}

double TimeOf(const ToolSet& set, const Cycles& cycles) {
  return CycleTimeOf(set, StopsOf(set, cycles)).value_or(HUGE_VAL);
}

TEST(PlanTest, GivesThePapersResults) {
  struct Row {
    int tools;
    double now, first, second, down, up, loading, optimal;
  };
  for (const Row& row : {Row{1, 73.57, 55.36, 424.6, 18.62, 30.35, 0.7866, 42.22},
                         Row{2, 28.18, 66.17, 506.6, 21.65, 36.88, 0.7737, 19.67}}) {
    const ToolSet set = Example(row.tools);
    EXPECT_NEAR(TimeOf(set, {240, 720}), row.now, 0.005);
    const Cycles best = Require(OptimalCycles(set));
    EXPECT_NEAR(best[0], row.first, 0.005);
    EXPECT_NEAR(best[1], row.second, 0.05);
    const Stops stops = StopsOf(set, best);
    EXPECT_NEAR(stops.down_share / stops.per_hour, row.down, 0.005);
    EXPECT_NEAR((1 - stops.down_share) / stops.per_hour, row.up, 0.005);
    EXPECT_NEAR(LoadingOf(set, stops), row.loading, 0.00005);
    EXPECT_NEAR(TimeOf(set, best), row.optimal, 0.005);
  }
}

TEST(PlanTest, WithNoStopsItIsTheTextbookQueue) {
  const ToolSet set = {1, 0.5, 1, 1, 1};
  EXPECT_DOUBLE_EQ(TimeOf(set, Require(OptimalCycles(set))), 2);
}

TEST(PlanTest, NoPlanOfWholeSplitsOrNearTheOptimumIsBetter) {
  std::mt19937 random(2);
  const auto between = [&](double low, double high) {
    return low * std::pow(high / low, std::uniform_real_distribution()(random));
  };
  for (int run = 0; run < 150; ++run) {
    ToolSet set = {1 + (run % 4),
                   0,
                   1,
                   between(0.01, 10),
                   0.5,
                   {},
                   {{"", between(100, 1'000), between(1, 9), 1}}};
    Cycles longest;
    for (int i = 0; i < 3; ++i) {
      const double cycle = between(100, 5'000);
      const double work = cycle * between(0.002, 0.15);
      set.pm_classes.push_back(
          {"", cycle, work, work * between(0.005, 0.5), between(0.1, 1.5), cycle / 12, cycle});
      longest.push_back(cycle);
    }
    set.arrival_rate = (1 - between(0.001, 0.9)) * set.tools *
                       (1 - StopsOf(set, longest).down_share) / set.service_time;
    const Cycles optimal = Require(OptimalCycles(set));
    double best_whole = HUGE_VAL;
    for (int parts = 0; parts < 12 * 12 * 12; ++parts) {
      const std::array<int, 3> each = {1 + (parts % 12), 1 + (parts / 12 % 12), 1 + (parts / 144)};
      best_whole =
          std::min(best_whole,
                   TimeOf(set, {longest[0] / each[0], longest[1] / each[1], longest[2] / each[2]}));
    }
    EXPECT_DOUBLE_EQ(TimeOf(set, BestWholeSplit(set, optimal).value()), best_whole) << run;
    EXPECT_LE(TimeOf(set, optimal), best_whole * (1 + 1e-12)) << run;
    for (size_t i = 0; i < 3; ++i) {
      for (const CurvePoint& point : CurveOf(set, optimal, i))
        EXPECT_GE(point.cycle_time * (1 + 1e-9), TimeOf(set, optimal)) << run;
    }
  }
}

TEST(PlanTest, OverloadSaysWhatCouldBeCarried) {
  ToolSet set = Example(1);
  set.arrival_rate = 0.4;  // The tool is up for 1 - 69/240 - 34/720 of the time.
  EXPECT_THAT(std::string(OptimalCycles(set).status().message()),
              testing::HasSubstr("under 0.177407 an hour, and 0.4 takes 3 tools"));
}

TEST(PlanTest, BoundsBetweenTwoWholeSplitsAllowNone) {
  ToolSet set = Example(1);
  set.pm_classes[0].min_cycle = 130;
  set.pm_classes[0].max_cycle = 200;
  const Cycles optimal = Require(OptimalCycles(set));
  EXPECT_EQ(optimal[0], 130);
  EXPECT_EQ(BestWholeSplit(set, optimal), std::nullopt);
}

TEST(QueueSimulationTest, ItsIntervalCoversTheExactValue) {
  const ToolSet set = Example(1);
  for (const auto& [cycles, exact] :
       {std::pair(Cycles{240, 720}, 73.57), {{55.36, 424.6}, 42.22}}) {
    const stats::Interval found =
        Require(Simulate(set, cycles, UpTimes::kExponential, 0, Unwatched)).cycle_time;
    EXPECT_LT(found.lower, exact);
    EXPECT_GT(found.upper, exact);
    EXPECT_LT(found.upper - found.lower, 0.05 * exact);
  }
}

TEST(QueueSimulationTest, MatchesClosedFormsForSeveralToolsAndForTheCalendar) {
  // M/M/2 at a loading of 1/2 takes 4/3 of a service.
  EXPECT_NEAR(
      Require(Simulate({2, 1, 1, 1, 1}, {}, UpTimes::kCalendar, 0, Unwatched)).cycle_time.mean,
      4.0 / 3, 0.01);
  // A brief job finds the tool down one time in five, and then waits for half of 20 hours.
  const ToolSet set = {1, 0.1, 1, 1e-6, 0, {{"PM", 100, 20, 0, 0, 1, 100}}};
  EXPECT_NEAR(Require(Simulate(set, {100}, UpTimes::kCalendar, 0, Unwatched)).cycle_time.mean, 2,
              0.02);
}

TEST(QueueSimulationTest, MatchesErlangsFormulaForManyTools) {
  constexpr int kTools = 13;
  constexpr double kLoad = 11;
  double blocked = 1;
  for (int tool = 1; tool <= kTools; ++tool) blocked = kLoad * blocked / (tool + (kLoad * blocked));
  const double waits = kTools * blocked / (kTools - (kLoad * (1 - blocked)));
  EXPECT_NEAR(Require(Simulate({kTools, kLoad, 1, 1, 1}, {}, UpTimes::kCalendar, 0, Unwatched))
                  .cycle_time.mean,
              1 + (waits / (kTools - kLoad)), 0.01);
}

TEST(QueueSimulationTest, MatchesPollaczekAndKhinchineForAnyService) {
  // At a loading of 1/2, a job waits for (1 + cv²) / 2 of a service.
  for (const double cv : {0.0, 2.0}) {
    const double exact = 1 + ((1 + (cv * cv)) / 2);
    EXPECT_NEAR(
        Require(Simulate({1, 0.5, 1, 1, cv}, {}, UpTimes::kCalendar, 0, Unwatched)).cycle_time.mean,
        exact, 0.01 * exact);
  }
}

TEST(QueueSimulationTest, CalendarPmsComeInTurnAmongTheTools) {
  // Each of two tools is down for 60 hours in 100, so both are for 10 hours in 50. A brief job then
  // waits for 5 on average.
  const ToolSet set = {2, 0.1, 1, 1e-6, 0, {{"PM", 100, 60, 0, 0, 1, 100}}};
  EXPECT_NEAR(Require(Simulate(set, {100}, UpTimes::kCalendar, 0, Unwatched)).cycle_time.mean, 1,
              0.01);
}

}  // namespace
}  // namespace fabtrack::queueing
