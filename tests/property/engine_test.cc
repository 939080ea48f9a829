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
    Subject subject(scenario.now);
    DeliverCleanly(scenario, subject);
    EXPECT_EQ(Difference(subject, ComputeHistories(subject.facts()), scenario, 8, random), "");
    EXPECT_EQ(subject.Verify(), std::vector<std::string>());
  });
}

TEST(EngineTest, StopsEveryFigureAtTheClock) {
  ForEachSeed(4, [](int seed) {
    Random random(seed);
    const Scenario scenario = MakeScenario(seed, Conflicts::kSome);
    Subject subject(scenario.now);
    DeliverCleanly(scenario, subject);
    const Histories expected = ComputeHistories(subject.facts());
    for (int i = 0; i < 3; ++i) {
      subject.SetNow(PickTime(scenario, random));
      ASSERT_EQ(Difference(subject, expected, scenario, 2, random), "");
    }
  });
}

TEST(EngineTest, EveryQuantityAddsAcrossAdjacentPeriods) {
  ForEachSeed(4, [](int seed) {
    Random random(seed);
    const Scenario scenario = MakeScenario(seed, Conflicts::kSome);
    Subject subject(scenario.now);
    DeliverCleanly(scenario, subject);
    std::set<Micros> edges;
    while (edges.size() < 12) edges.insert(PickTime(scenario, random));
    std::map<std::string, Quantities> sums;
    for (auto to = std::next(edges.begin()); to != edges.end(); ++to) {
      for (const auto& [entity, part] : subject.Reports({*std::prev(to), *to})) {
        for (const auto& [name, value] : part) sums[entity][name] += value;
      }
      for (const auto& [entity, whole] : subject.Reports({*edges.begin(), *to})) {
        ASSERT_EQ(Difference(whole, sums[entity]), "") << entity << " until " << *to;
      }
    }
  });
}

TEST(EngineTest, RebuildChangesNothing) {
  ForEachSeed(3, [](int seed) {
    Random random(seed);
    const Scenario scenario = MakeScenario(seed, Conflicts::kSome);
    Subject subject(scenario.now);
    DeliverRoughly(scenario, PlantArrives::kInBetween, random, subject);
    const Histories expected = ComputeHistories(subject.facts());
    ASSERT_EQ(Difference(subject, expected, kAllTime), "");
    subject.Rebuild();
    EXPECT_EQ(Difference(subject, expected, scenario, 2, random), "");
    EXPECT_EQ(subject.Verify(), std::vector<std::string>());
  });
}

}  // namespace
}  // namespace fabtrack::model
