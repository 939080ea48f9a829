#include "core/advice/backtest.h"

#include <gmock/gmock.h>

#include "core/health/fit.h"
#include "tests/support/fleet/simulated_fleet.h"
#include "tests/support/value.h"

namespace fabtrack::advice {
namespace {

using test::Require;
using testing::AllOf;
using testing::Contains;
using testing::ContainsRegex;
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

TEST(AdviceTest, WhereADaemonWouldGiveNoAdviceTheBacktestSaysSoAndCostsTheFixedAge) {
  const auto expect_none = [](const Backtest& result, const std::string& reason) {
    EXPECT_THAT(result.choices, Each(AllOf(Field(&Choice::method, Method::kNone),
                                           Field(&Choice::reason, HasSubstr(reason)))));
    EXPECT_EQ(result.advised.cost_per_period(), result.basic.fixed_age.cost_per_period());
  };
  expect_none(BacktestOf({}, 8), "too few failures");
  expect_none(BacktestOf({}, 8, {.pinned = Method::kChain}), "too few failures");
  expect_none(BacktestOf({}, 8, {.pinned = Method::kFixedAge}), "too few failures");
  expect_none(BacktestOf({.gains = {0, 0}}, 30, {.pinned = Method::kWear}), "is pinned, but");
}

TEST(AdviceTest, RecipesThatOnlyOneHalfHasAreNamedAndTheBlindLivesCounted) {
  std::vector<health::RawLife> lives;
  for (wear::Life& life : test::SimulateLives({}, 30, 1)) {
    for (health::Reading& reading : life.readings) reading.recipe = lives.size() < 26 ? "A" : "B";
    lives.push_back({life.readings});
  }
  EXPECT_THAT(Require(RunBacktest(lives, 10, BacktestOptions(), Unwatched)).basic.notes,
              AllOf(Contains(ContainsRegex("second half.*`wear` passes over.*: .B.$")),
                    Contains(ContainsRegex("`health` passes over.*first half.*: .B.$")),
                    Contains(HasSubstr("`wear` goes by the fixed age in 4 of 15"))));
}

TEST(AdviceTest, ALeadTimeBeyondTheFixedAgeIsWarnedOf) {
  EXPECT_THAT(BacktestOf({}, 12, {.lead = 200}).basic.notes,
              Contains(HasSubstr("the lead time of 200 periods is no shorter")));
  EXPECT_EQ(DoubtAboutLead(41, {Method::kWear, "", 42}), "");
}

TEST(AdviceTest, WithNoLimitsTheChainIsSaidToLackScores) {
  const std::vector<wear::Life> raw = test::SimulateLives({}, 20, 1);
  std::vector<health::Life> scored;
  for (const wear::Life& life : raw) scored.push_back({{}, life.length, true});
  for (const Method pinned : {Method::kNone, Method::kChain}) {
    EXPECT_THAT(Require(RunBacktest(scored, raw, {.pinned = pinned}, Unwatched)).choices,
                Each(Field(&Choice::reason, HasSubstr("takes sensor limits"))));
  }
}

// Half of the lives end in a PM at age 50, before either model would have ordered one. The study
// has them fail a period later.
TEST(AdviceTest, NoPolicyIsChargedForAFailureThatARealPmPrevented) {
  std::vector<health::Life> ended = ScoredLives(20);
  const health::Fit fit = Require(health::FitChain(ended, Unwatched));
  wear::Study study = {.fit = {.model = wear::Model()}, .completed = ended};
  study.pm_ages = Require(PmAgesByChain(fit.chain.value(), {}, 0, ended, Unwatched));
  for (int i = 0; i < 20; ++i) {
    ended.push_back({std::vector<std::optional<health::Band>>(50, 20), 50, false});
    study.completed.push_back({{}, 51, true});
    study.pm_ages.push_back(health::kNever);
  }
  const Choice choice = Require(Choose({ended, &fit, false, &study}, {}, 0, Unwatched));
  EXPECT_EQ(choice.chain_cost, choice.wear_cost.value());
  EXPECT_EQ(choice.fixed_age, 50);
  EXPECT_DOUBLE_EQ(choice.fixed_age_cost.value(), health::Costs().pm / 50);
  EXPECT_THAT(choice.reason, HasSubstr("the chain was not clearly cheaper"));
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
