// The daemon against the model, and the laws that hold without one.

#include <gtest/gtest.h>

#include "tests/property/checks.h"
#include "tests/property/delivery.h"

namespace fabtrack::model {
namespace {

TEST(EngineTest, GivesTheModelsIntervalsAndQuantitiesOverAnyPeriod) {
  ForEachSeed(12, [](int seed) {
    Random random(seed);
    const Scenario scenario = MakeScenario(seed, Conflicts::kSome);
    DaemonUnderTest daemon(scenario.now);
    DeliverCleanly(scenario, daemon);
    EXPECT_EQ(Difference(daemon, ComputeHistories(daemon.facts()), scenario, 8, random), "");
    EXPECT_EQ(daemon.Verify(), std::vector<std::string>());
  });
}

TEST(EngineTest, StopsEveryFigureAtTheClock) {
  ForEachSeed(4, [](int seed) {
    Random random(seed);
    const Scenario scenario = MakeScenario(seed, Conflicts::kSome);
    DaemonUnderTest daemon(scenario.now);
    DeliverCleanly(scenario, daemon);
    const Histories expected = ComputeHistories(daemon.facts());
    for (int i = 0; i < 3; ++i) {
      daemon.SetNow(PickTime(scenario, random));
      ASSERT_EQ(Difference(daemon, expected, scenario, 2, random), "");
    }
  });
}

TEST(EngineTest, EveryQuantityAddsAcrossAdjacentPeriods) {
  ForEachSeed(4, [](int seed) {
    Random random(seed);
    const Scenario scenario = MakeScenario(seed, Conflicts::kSome);
    DaemonUnderTest daemon(scenario.now);
    DeliverCleanly(scenario, daemon);
    std::set<Micros> edges;
    while (edges.size() < 12) edges.insert(PickTime(scenario, random));
    std::map<std::string, Quantities> sums;
    for (auto to = std::next(edges.begin()); to != edges.end(); ++to) {
      for (const auto& [entity, part] : daemon.Reports({*std::prev(to), *to})) {
        for (const auto& [name, value] : part) sums[entity][name] += value;
      }
      for (const auto& [entity, whole] : daemon.Reports({*edges.begin(), *to})) {
        ASSERT_EQ(Difference(whole, sums[entity]), "") << entity << " until " << *to;
      }
    }
  });
}

TEST(EngineTest, RebuildChangesNothing) {
  ForEachSeed(3, [](int seed) {
    Random random(seed);
    const Scenario scenario = MakeScenario(seed, Conflicts::kSome);
    DaemonUnderTest daemon(scenario.now);
    DeliverRoughly(scenario, PlantArrives::kInBetween, random, daemon);
    const Histories expected = ComputeHistories(daemon.facts());
    ASSERT_EQ(Difference(daemon, expected, kAllTime), "");
    daemon.Rebuild();
    EXPECT_EQ(Difference(daemon, expected, scenario, 2, random), "");
    EXPECT_EQ(daemon.Verify(), std::vector<std::string>());
  });
}

}  // namespace
}  // namespace fabtrack::model
