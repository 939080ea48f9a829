// The steps of the wear model, each against a closed form or a law that the test draws from.

#include <gmock/gmock.h>

#include <cmath>

#include "core/health/evidence.h"
#include "core/stats/random.h"
#include "core/wear/index.h"
#include "core/wear/modes.h"
#include "core/wear/period_means.h"
#include "core/wear/ranges.h"
#include "core/wear/survival.h"

namespace fabtrack::wear {
namespace {

using testing::ElementsAre;
using testing::Pair;
using testing::UnorderedElementsAre;

TEST(WearStepsTest, APeriodHasAMeanForEachRecipeAndSensor) {
  PeriodMeans means;
  means.Add({1, "oxide", {{"a", 1}, {"b", 10}}});
  means.Add({2, "oxide", {{"a", 4}}});
  means.Add({3, "nitride", {{"a", 7}}});
  means.Add({.time = 4, .recipe = "clean", .score = 50});
  EXPECT_THAT(means.ToReadings(9),
              ElementsAre(health::Reading{9, "nitride", {{"a", 7}}},
                          health::Reading{9, "oxide", {{"a", 2.5}, {"b", 10}}}));
}

TEST(WearStepsTest, APeriodThatIsNotOverIsFilledUpFromTheOneBefore) {
  PeriodMeans before;
  for (int i = 0; i < 4; ++i) before.Add({i, "", {{"a", 10}}});
  PeriodMeans means;
  means.Add({5, "", {{"a", 18}, {"b", 1}}});
  EXPECT_THAT(means.ToReadings(2, &before),
              ElementsAre(health::Reading{2, "", {{"a", 12}, {"b", 1}}}));
}

TEST(WearStepsTest, AValueIsScaledByItsRecipeAndRepeatedUntilTheSensorIsSilent) {
  const Scale scale = {.sensors = {{.name = "a", .low = -3, .high = 3, .patience = 2}},
                       .norms = {{"x", {Norm{10, 2}}}, {"y", {Norm{100, 5}}}}};
  Scaler scaler(scale);
  const auto step = [&](const std::vector<health::Reading>& readings) {
    scaler.Step(readings);
    return scaler.z()[0];
  };
  EXPECT_TRUE(std::isnan(step({})));
  EXPECT_EQ(step({{1, "x", {{"a", 1e90}}}}), 3);
  EXPECT_EQ(step({{2, "x", {{"a", 14}}}, {2, "y", {{"a", 95}}}}), (2 - 1) / 2.0);
  EXPECT_EQ(scaler.ValueOf(0, 2), 110);
  EXPECT_EQ(step({}), 0.5);
  EXPECT_EQ(step({{4, "unknown", {{"a", 12}}}}), 0.5);
  EXPECT_TRUE(std::isnan(step({})));
  EXPECT_EQ(step({{6, "x", {{"a", 8}}}}), -1);
}

TEST(WearStepsTest, AGlitchIsNoPartOfALifesStart) {
  const Scale scale = {.sensors = {{.name = "a", .patience = 9}},
                       .norms = {{"", {Norm{0, 1}}}},
                       .youth = 4,
                       .baseline = Baseline::kOwnStart};
  for (int glitch = 0; glitch < 3; ++glitch) {
    Scaler scaler(scale);
    for (int i = 0; i < 4; ++i) scaler.Step({{1, "", {{"a", i == glitch ? 1e6 : 20}}}});
    scaler.Step({{5, "", {{"a", 23}}}});
    EXPECT_EQ(scaler.z()[0], 3);
  }
}

// With one sensor, ridge regression has the slope cov(x, y) / (var(x) + 0.2).
TEST(WearStepsTest, TheIndexIsTheWeightedRidgeRegression) {
  constexpr double kLife = 50;
  ScaledLife z;
  double x = 0;
  std::array<double, 5> sums = {};  // Of 1, x, y, xx and xy.
  for (int age = 1; age < kLife; ++age) {
    z.push_back(-std::pow(age / 20.0, 2));
    const double kept = std::exp(-1 / (0.03 * kLife));
    x = (kept * x) + ((1 - kept) * z.back());
    const double y = std::exp(-(kLife - age) / (0.15 * kLife));
    const std::array<double, 5> terms = {1, x, y, x * x, x * y};
    const double weight = std::exp(-(kLife - age) / (0.07 * kLife)) + 0.002;
    for (size_t i = 0; i < terms.size(); ++i) sums[i] += weight * terms[i];
  }
  const auto mean = [&](size_t i) { return sums[i] / sums[0]; };
  const double slope = (mean(4) - (mean(1) * mean(2))) / (mean(3) - (mean(1) * mean(1)) + 0.2);
  const Failure failure(z, 1, kLife);
  const Mode mode = FitModes({&failure}, 1).at(0);
  EXPECT_NEAR(mode.weights[0], slope, 1e-12);
  EXPECT_NEAR(mode.constant, mean(2) - (slope * mean(1)), 1e-12);
}

TEST(WearStepsTest, FailuresAreClusteredByDirectionAndNotBySize) {
  EXPECT_THAT(ClusterFailures({{1, 0}, {0, 2}, {9, 1}, {1, 9}, {3, -1}, {0, 1}}, 2),
              UnorderedElementsAre(ElementsAre(0, 2, 4), ElementsAre(1, 3, 5)));
  EXPECT_THAT(ClusterFailures({{0, 0}, {0, 0}}, 3), ElementsAre(ElementsAre(0, 1)));
}

TEST(WearStepsTest, ALogLogisticLawIsRecoveredFromCensoredDraws) {
  constexpr double kLife = 100;
  stats::Random random = stats::StreamOf({1});
  std::vector<Condition> conditions(4'000);
  std::vector<Course> courses;
  // The log of the odds of a failure within R is 4 ln(R / 100 + 0.1) + 3 index - 1.
  for (Condition& condition : conditions) {
    condition.indexes[0] = stats::DrawUniform(random);
    const double odds = (1 / stats::DrawUniform(random)) - 1;
    const double remaining =
        kLife * (std::exp((std::log(odds) + 1 - (3 * condition.index())) / 4) - 0.1);
    courses.push_back({{&condition, 1}, std::min(remaining, 120.0), remaining < 120});
  }
  const Survival survival = FitSurvival(courses, kLife, 1'000'000);
  for (const double index : {0.1, 0.9}) {
    const double median = kLife * (std::exp((1 - (3 * index)) / 4) - 0.1);
    EXPECT_NEAR(RemainingLife(survival, {{index}}).Quantile(0.5), median, 0.04 * median);
  }
}

TEST(WearStepsTest, SuddenFailuresAloneGiveAnExponentialLife) {
  Survival survival = {.usual_life = 100, .sudden_hazard = 0.01};
  survival.laws.fill({1, 0, 0, 0, 0, -100});
  EXPECT_THAT(RemainingLife(survival, {}).Interval(),
              Pair(std::ceil(-100 * std::log(0.95)), std::ceil(-100 * std::log(0.05))));
}

// Each life has 100 periods and two sensors, which stay between -1 and 1 but where the test says.
TEST(WearStepsTest, OnlyASensorThatStraysWithNoFailureFollowingIsNoLongerWatched) {
  std::vector<ScaledLife> levels(4, ScaledLife(200));
  for (ScaledLife& life : levels) std::ranges::copy(std::array{-1, -1, 1, 1}, life.begin());
  const auto level = [&](size_t life, size_t age, size_t sensor) -> double& {
    return levels[life][(2 * (age - 1)) + sensor];
  };
  level(0, 60, 0) = 5;
  level(1, 95, 1) = 3;
  level(2, 70, 1) = -1.1;
  level(3, 80, 0) = -9;
  const LearnedRanges learned = LearnRanges(levels, {0, 1, 2, 3}, 2, 100);
  EXPECT_THAT(learned.ranges, ElementsAre(kAnyLevel, Range{-1.1, 3}));
  // The first life and the last each show the other that their sensor is not worth watching.
  EXPECT_THAT(learned.stray_ages, ElementsAre(std::nullopt, 95, std::nullopt, std::nullopt));
  level(3, 80, 0) = 0;
  EXPECT_EQ(LearnRanges(levels, {0, 1, 2, 3}, 2, 100).stray_ages[0], 60);
}

TEST(WearStepsTest, EvidenceRanksAFailureAmongTheLivesOfItsAge) {
  // The first is the highest of 3 at age 1, and the second the lower of 2 at age 2.
  const std::vector<health::Signal> signals = {{{9}, true}, {{1, 4}, true}, {{2, 5, 7}, false}};
  EXPECT_DOUBLE_EQ(health::EvidenceOf(signals),
                   ((2.0 / 6) - (1.0 / 4)) / std::sqrt(((8.0 / 9) + (3.0 / 4)) / 12));
}

}  // namespace
}  // namespace fabtrack::wear
