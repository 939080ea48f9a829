#include "core/advice/backtest.h"

#include <gmock/gmock.h>

#include "core/health/fit.h"
#include "tests/support/fleet/simulated_fleet.h"
#include "tests/support/value.h"

namespace fabtrack::advice {
namespace {

using test::Require;
using testing::Each;
using testing::Field;
using testing::HasSubstr;

Backtest BacktestOf(const test::FleetDesign& design, int count, BacktestOptions options = {}) {
  std::vector<health::RawLife> lives;
  for (const wear::Life& life : test::SimulateLives(design, count, 1))
    lives.push_back({life.readings});
  return Require(RunBacktest(lives, 10, options, Unwatched));
}

// Lives with ready scores and no sensors. Each is healthy, but for its last ten periods.
std::vector<health::Life> ScoredLives(int count) {
  std::vector<health::Life> lives;
  for (int i = 0; i < count; ++i) {
    const int length = 60 + (37 * i % 100);
    health::Life& life = lives.emplace_back(health::Life{{}, static_cast<double>(length), true});
    for (int left = length - 1; left >= 1; --left) life.bands.emplace_back(std::min(2 * left, 20));
  }
  return lives;
}

Choice ChoiceByScores(const std::vector<health::Life>& lives) {
  const health::Fit fit = Require(health::FitChain(lives, Unwatched));
  const wear::Study none = Require(wear::FitModel({}, {}, 0, Unwatched));
  return Require(Choose({lives, &fit, false, &none}, {}, 0, Unwatched));
}

TEST(AdviceTest, SensorsThatShowWearAreFollowed) {
  const Backtest result = BacktestOf({.start_spread = 2, .recipes = 3}, 60);
  EXPECT_THAT(result.choices, Each(Field(&Choice::method, Method::kWear)));
  EXPECT_EQ(result.advised.cost_per_period(), result.wear.cost_per_period());
  EXPECT_LT(result.advised.cost_per_period(), 1.2 * result.basic.foresight.cost_per_period());
}

TEST(AdviceTest, NoiseLeavesTheFixedAge) {
  const Backtest result = BacktestOf({.gains = {0, 0, 0, 0}}, 100);
  EXPECT_THAT(result.choices, Each(Field(&Choice::reason, HasSubstr("do not foretell"))));
  EXPECT_EQ(result.wear.cost_per_period(), result.basic.fixed_age.cost_per_period());
  EXPECT_EQ(result.advised.cost_per_period(), result.basic.fixed_age.cost_per_period());
  EXPECT_FALSE(result.coverage);
}

TEST(AdviceTest, APinOutranksTheChoice) {
  const Backtest result = BacktestOf({}, 30, {.pinned = Method::kChain});
  EXPECT_EQ(result.advised.cost_per_period(), result.basic.health.cost_per_period());
}

TEST(AdviceTest, TheChainScoresEachRecipeByItsOwnLimits) {
  const Backtest result = BacktestOf({.recipes = 3}, 60);
  EXPECT_LT(result.basic.health.cost_per_period(), result.basic.fixed_age.cost_per_period());
}

TEST(AdviceTest, ReadyScoresAloneChooseTheChainAndFollowingItKeepsIt) {
  std::vector<health::Life> lives = ScoredLives(20);
  ASSERT_EQ(ChoiceByScores(lives).method, Method::kChain);
  const health::Chain chain = Require(health::FitChain(lives, Unwatched)).chain.value();
  const std::vector<health::Life> later = ScoredLives(150);
  const std::vector<double> pm_ages = Require(PmAgesByChain(chain, {}, 0, later, Unwatched));
  for (size_t i = 0; i < later.size(); ++i) {
    ASSERT_LT(pm_ages[i], later[i].length);
    lives.push_back({later[i].bands, pm_ages[i], false});
    lives.back().bands.resize(static_cast<size_t>(pm_ages[i]));
  }
  EXPECT_EQ(ChoiceByScores(lives).method, Method::kChain);
}

TEST(AdviceTest, TheChainOrdersEarlierByTheLeadTime) {
  const std::vector<health::Life> lives = ScoredLives(40);
  const health::Chain chain = Require(health::FitChain(lives, Unwatched)).chain.value();
  health::Outcome outcome;
  Book(lives, Require(PmAgesByChain(chain, {}, /*lead=*/5, lives, Unwatched)), {}, outcome);
  EXPECT_EQ(outcome.failures, 0);
}

TEST(AdviceTest, UnderFiveFailuresNothingIsAdvised) {
  const Choice choice = ChoiceByScores(ScoredLives(4));
  EXPECT_EQ(choice.method, Method::kNone);
  EXPECT_THAT(choice.reason, HasSubstr("too few failures"));
}

}  // namespace
}  // namespace fabtrack::advice
