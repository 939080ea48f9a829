#include "core/health/backtest.h"

#include <gmock/gmock.h>

#include <random>

#include "tests/support/value.h"

namespace fabtrack::health {
namespace {

using test::Require;
using testing::Contains;
using testing::HasSubstr;

// Healthy, but for its last `warning` periods.
Life LifeOf(int length, int warning) {
  Life life = {std::vector<std::optional<Band>>(length - 1, 20), static_cast<double>(length), true};
  for (int left = 1; left <= warning; ++left) life.bands[length - 1 - left] = left;
  return life;
}

TEST(BacktestTest, EachHalfIsReplayedUnderTheOthersBestAge) {
  // The first half's best age is 9, and the second's 7, at which the life of 8 has not yet failed.
  const std::vector<Life> lives = {LifeOf(10, 0), LifeOf(12, 0), LifeOf(8, 0), LifeOf(14, 0)};
  const Backtest result = Require(RunBacktest(lives, {1, 10}, Unwatched));
  EXPECT_DOUBLE_EQ(result.fixed_age.cost_per_period(), (1 + 1 + 10 + 1) / (7.0 + 7 + 8 + 9));
  EXPECT_EQ(result.fixed_age.failures, 1);
  EXPECT_DOUBLE_EQ(result.run_to_failure.cost_per_period(), 40.0 / 44);
  EXPECT_DOUBLE_EQ(result.foresight.cost_per_period(), 4.0 / 44);
  EXPECT_EQ(result.health.cost_per_period(), result.fixed_age.cost_per_period());
  EXPECT_THAT(result.notes, Contains(HasSubstr("falls back on the fixed age")));
}

TEST(BacktestTest, AClearWarningComesNearForesight) {
  std::vector<Life> lives;
  lives.reserve(40);
  for (int i = 0; i < 40; ++i) lives.push_back(LifeOf(100 + (37 * i % 200), 5));
  const Backtest result = Require(RunBacktest(lives, {1, 10}, Unwatched));
  EXPECT_EQ(result.health.failures, 0);
  EXPECT_LT(result.health.cost_per_period(), 1.1 * result.foresight.cost_per_period());
}

TEST(BacktestTest, ScoresThatForetellNothingAreNotFollowed) {
  std::mt19937 random(3);
  std::vector<Life> lives;
  lives.reserve(200);
  for (int i = 0; i < 200; ++i)
    lives.push_back(LifeOf(2 + std::geometric_distribution(0.02)(random), 0));
  const Backtest result = Require(RunBacktest(lives, {1, 10}, Unwatched));
  EXPECT_THAT(result.notes, Contains(HasSubstr("do not foretell")));
}

TEST(BacktestTest, WithNoFailureNoPolicyActsEarly) {
  const std::vector<Life> lives(4, {.bands = {20, 20}, .length = 2});
  const Backtest result = Require(RunBacktest(lives, {1, 10}, Unwatched));
  EXPECT_EQ(result.fixed_age.cost_per_period(), 0.5);
  EXPECT_THAT(result.notes, Contains(HasSubstr("4 of the 4 lives are censored")));
  EXPECT_FALSE(RunBacktest(absl::MakeSpan(lives).first(1), {}, Unwatched).ok());
}

}  // namespace
}  // namespace fabtrack::health
