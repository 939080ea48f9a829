// How events arrive must not show in the histories.

#include <gtest/gtest.h>

#include "tests/property/checks.h"
#include "tests/property/delivery.h"

namespace fabtrack::model {
namespace {

void ExpectRoughDeliveryEqualsCleanPass(int seed, PlantArrives plant) {
  Random random(3 * seed + static_cast<int>(plant));
  Scenario scenario = MakeScenario(seed, Conflicts::kNone);
  DaemonUnderTest clean(scenario.now);
  scenario.corrections = DeliverCleanly(scenario, clean);
  const Histories expected = ComputeHistories(clean.facts());
  ASSERT_EQ(Difference(clean, expected, kAllTime), "");

  DaemonUnderTest rough(scenario.now);
  DeliverRoughly(scenario, plant, random, rough);
  EXPECT_EQ(Difference(rough, expected, scenario, 3, random), "");
  EXPECT_EQ(rough.Verify(), std::vector<std::string>());
}

TEST(ArrivalTest, DisorderResendsAndRestartsGiveTheHistoriesOfOneCleanPass) {
  ForEachSeed(4, [](int seed) { ExpectRoughDeliveryEqualsCleanPass(seed, PlantArrives::kFirst); });
}

TEST(ArrivalTest, APlantAppliedLastGivesTheHistoriesOfOneCleanPass) {
  ForEachSeed(4, [](int seed) { ExpectRoughDeliveryEqualsCleanPass(seed, PlantArrives::kLast); });
}

TEST(ArrivalTest, PlantChangesAmongTheEventsGiveTheHistoriesOfOneCleanPass) {
  ForEachSeed(4,
              [](int seed) { ExpectRoughDeliveryEqualsCleanPass(seed, PlantArrives::kInBetween); });
}

TEST(ArrivalTest, TheLastOfTwoStatesWinsButAResendDoesNotWinAgain) {
  ForEachSeed(9, [](int seed) {
    Random random(seed);
    const Scenario scenario = MakeScenario(seed, Conflicts::kSome);
    DaemonUnderTest daemon(scenario.now);
    DeliverRoughly(scenario, static_cast<PlantArrives>(seed % 3), random, daemon);
    EXPECT_EQ(Difference(daemon, ComputeHistories(daemon.facts()), scenario, 3, random), "");
    EXPECT_EQ(daemon.Verify(), std::vector<std::string>());
  });
}

// A repair that is wrong could be covered up by a later one of the same pages.
TEST(ArrivalTest, HistoriesAreRightAlongTheWay) {
  ForEachSeed(4, [](int seed) {
    Random random(seed + 1'000);
    const Scenario scenario = MakeScenario(seed, Conflicts::kSome);
    DaemonUnderTest daemon(scenario.now);
    DeliverRoughly(scenario, PlantArrives::kInBetween, random, daemon, [&] {
      if (!random.Percent(12) || testing::Test::HasFailure()) return;
      EXPECT_EQ(Difference(daemon, ComputeHistories(daemon.facts()), kAllTime), "");
    });
  });
}

}  // namespace
}  // namespace fabtrack::model
