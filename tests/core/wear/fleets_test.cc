// Experiments on simulated fleets, whose true lives are known. A model is always judged on lives
// that it has not seen.

#include <gmock/gmock.h>

#include <cmath>
#include <functional>
#include <tuple>

#include "absl/strings/str_cat.h"
#include "core/stats/random.h"
#include "core/wear/fit.h"
#include "core/wear/follower.h"
#include "tests/support/fleet/simulated_fleet.h"
#include "tests/support/value.h"

namespace fabtrack::wear {
namespace {

using test::FleetDesign;
using test::SimulateLives;
using testing::Contains;
using testing::HasSubstr;

constexpr health::Costs kFleetCosts = {1, 10};

Fit FitTo(const std::vector<Life>& lives, int64_t lead = 0) {
  return test::Require(FitModel(lives, kFleetCosts, lead, Unwatched)).fit;
}

Model ModelOf(const std::vector<Life>& lives, int64_t lead = 0) {
  const Fit fit = FitTo(lives, lead);
  if (!fit.model) throw std::runtime_error(fit.objection);
  return *fit.model;
}

Follower FollowToEnd(const Model& model, const Life& life) {
  Follower follower(model);
  ForEachPeriod(life, [&](absl::Span<const health::Reading> readings) {
    follower.Step(readings);
    return true;
  });
  return follower;
}

// What following a model comes to.
struct Result {
  int failures = 0;
  int early_pms = 0;       // In the first tenth of the true life.
  double life_used = 0;    // As a share of the true lives.
  double coverage = 0;     // Of the 90% intervals.
  std::vector<Life> seen;  // What the history would show.
};

Result Judge(const Model& model, const std::vector<Life>& lives) {
  Result result;
  double lived = 0;
  double intervals = 0;
  for (const Life& life : lives) {
    const Life& seen =
        result.seen.emplace_back(test::CutShort(life, ReplayLife(model, life).pm_age));
    result.failures += seen.failed() ? 1 : 0;
    result.early_pms += seen.length < life.length / 10 ? 1 : 0;
    result.life_used += seen.length;
    lived += life.length;
    Follower follower(model);
    ForEachPeriod(life, [&](absl::Span<const health::Reading> readings) {
      follower.Step(readings);
      if (follower.condition().age % 10 != 0) return true;
      const auto [low, high] = follower.remaining_life().Interval();
      const int64_t remaining = life.periods() + 1 - follower.condition().age;
      result.coverage += low <= remaining && remaining <= high ? 1 : 0;
      ++intervals;
      return true;
    });
  }
  result.life_used /= lived;
  result.coverage /= intervals;
  return result;
}

// No failure, and most of each life used. The best fixed age uses about half.
void ExpectNearForesight(const Result& result, double life_used = 0.85) {
  EXPECT_EQ(result.failures, 0);
  EXPECT_EQ(result.early_pms, 0);
  EXPECT_GT(result.life_used, life_used);
}

using Change = std::function<void(health::Reading&)>;

std::vector<Life> Changed(std::vector<Life> lives, const Change& change) {
  for (Life& life : lives) std::ranges::for_each(life.readings, change);
  return lives;
}

// Follows the model for `years` of 50 lives each, with a refit to all that was seen before each.
std::vector<Result> FollowFor(int years, const FleetDesign& design, const Change& change = {}) {
  std::vector<Life> history = SimulateLives(design, 30, 1);
  std::vector<Result> results;
  for (int year = 0; year < years; ++year) {
    std::vector<Life> lives = SimulateLives(design, 50, 100 + year);
    if (change) lives = Changed(std::move(lives), change);
    const Result& result = results.emplace_back(Judge(ModelOf(history), lives));
    history.insert(history.end(), result.seen.begin(), result.seen.end());
  }
  return results;
}

TEST(WearFleetTest, ItComesNearForesightWithHonestIntervalsUnderSeveralRecipes) {
  const FleetDesign design = {.recipes = 4};
  const Result result = Judge(ModelOf(SimulateLives(design, 40, 1)), SimulateLives(design, 100, 2));
  ExpectNearForesight(result);
  EXPECT_NEAR(result.coverage, 0.9, 0.05);
}

TEST(WearFleetTest, DriversAreInTheSensorsOwnUnits) {
  const Model model = ModelOf(SimulateLives({}, 40, 1));
  const std::vector<Driver> drivers = FollowToEnd(model, SimulateLives({}, 1, 2)[0]).Drivers();
  EXPECT_EQ(drivers[0].sensor, "s00");
  EXPECT_NEAR(drivers[0].healthy, 100, 0.5);
  EXPECT_NEAR(drivers[0].at_failure, 106, 1);
  EXPECT_EQ(drivers[1].sensor, "s01");
  EXPECT_NEAR(drivers[1].smoothed, 195, 1.5);
  EXPECT_NEAR(drivers.back().share, 0, 0.02);
}

TEST(WearFleetTest, TwoFailureModesThatMoveASensorBothWaysAreToldApart) {
  const FleetDesign design = {.gains = {6, 3, 0}, .other_gains = {-6, -3, 0}};
  const Model model = ModelOf(SimulateLives(design, 40, 1));
  EXPECT_EQ(model.modes.size(), 2);
  ExpectNearForesight(Judge(model, SimulateLives(design, 50, 2)), 0.8);
}

TEST(WearFleetTest, AnUnseenFailureModeStillBringsAPm) {
  const Model model = ModelOf(SimulateLives({}, 40, 1));
  const Life life = SimulateLives({.gains = {0, 0, 0, 0, 6, 0}}, 1, 2)[0];
  EXPECT_LT(ReplayLife(model, life).pm_age, life.length);
  EXPECT_EQ(FollowToEnd(model, life).StraySensor(), "s04");
}

TEST(WearFleetTest, AmongSensorsThatWanderTheCostThatIsClaimedIsTheCostThatComes) {
  stats::Random random = stats::StreamOf({1});
  std::vector<double> walks;
  const Change wander = [&](health::Reading& reading) {
    if (reading.time == 1) walks.assign(40, 0);
    for (size_t i = 0; i < walks.size(); ++i) {
      walks[i] += stats::DrawUniform(random) - 0.5;
      reading.sensors.emplace_back(absl::StrCat("w", 10 + i), walks[i]);
    }
  };
  const Study study =
      test::Require(FitModel(Changed(SimulateLives({}, 30, 1), wander), kFleetCosts, 0, Unwatched));
  health::Outcome claimed;
  Book(study.completed, study.pm_ages, kFleetCosts, claimed);
  health::Outcome real;
  health::Outcome foresight;
  for (const Life& life : Changed(SimulateLives({}, 100, 2), wander)) {
    Book({{}, life.length, true}, ReplayLife(study.fit.model.value(), life).pm_age, kFleetCosts,
         real);
    Book({.length = life.length}, health::kNever, kFleetCosts, foresight);
  }
  EXPECT_NEAR(real.cost_per_period() / claimed.cost_per_period(), 1, 0.15);
  EXPECT_LT(real.cost_per_period(), 1.3 * foresight.cost_per_period());
}

TEST(WearFleetTest, AFollowerIsBlindUntilItHasHeardAValue) {
  const Model model = ModelOf(SimulateLives({}, 20, 1));
  Follower follower(model);
  EXPECT_TRUE(follower.condition().blind);
  follower.Step({});
  EXPECT_TRUE(follower.condition().blind);
  follower.Step({SimulateLives({}, 1, 2)[0].readings[1]});
  EXPECT_FALSE(follower.condition().blind);
}

TEST(WearFleetTest, ASummaryIsThatOfTheWholeCurveUnlessThePmIsOutOfSight) {
  const Model model = ModelOf(SimulateLives({}, 20, 1), /*lead=*/3);
  Follower follower(model);
  ForEachPeriod(SimulateLives({}, 1, 2)[0], [&](absl::Span<const health::Reading> readings) {
    follower.Step(readings);
    const health::Summary whole = SummaryOf(follower.Foresee(kFleetCosts).value());
    const health::Summary quick = follower.Summarise(whole.timing.best_wait, kFleetCosts).value();
    EXPECT_EQ(quick.timing.safe_wait, whole.timing.safe_wait);
    EXPECT_EQ(std::tie(quick.low, quick.median, quick.high),
              std::tie(whole.low, whole.median, whole.high));
    EXPECT_EQ(follower.Summarise(1, kFleetCosts).has_value(), follower.Decide() != Order::kNone);
    return true;
  });
}

TEST(WearFleetTest, WithALeadTimeThePmIsStillDoneInTime) {
  const Model model = ModelOf(SimulateLives({}, 40, 1), /*lead=*/10);
  ExpectNearForesight(Judge(model, SimulateLives({}, 100, 2)), 0.75);
}

TEST(WearFleetTest, SuddenFailuresAreAHazardOfTheirOwn) {
  const Model model = ModelOf(SimulateLives({.sudden_hazard = 0.003}, 200, 1));
  EXPECT_NEAR(model.survival.sudden_hazard, 0.003, 0.001);
  EXPECT_GT(Judge(model, SimulateLives({}, 50, 2)).life_used, 0.8);
}

TEST(WearFleetTest, NewLivesThatDifferWidelyAreMeasuredFromTheirOwnStart) {
  for (const double spread : {3, 30}) {
    const FleetDesign design = {.start_spread = spread};
    const Model model = ModelOf(SimulateLives(design, 40, 1));
    EXPECT_EQ(model.scale.baseline, Baseline::kOwnStart);
    ExpectNearForesight(Judge(model, SimulateLives(design, 100, 2)));
  }
}

TEST(WearFleetTest, NoPmIsOrderedAtOnceWithOneOffsetSensorOrWithWeakOnes) {
  for (const FleetDesign& design :
       {FleetDesign{.life_spread = 0.6, .gains = {6}, .start_spread = 3},
        FleetDesign{.gains = {2, -1.5, 1, 0}}}) {
    const Result result =
        Judge(ModelOf(SimulateLives(design, 40, 1)), SimulateLives(design, 100, 2));
    EXPECT_EQ(result.early_pms, 0);
    EXPECT_GT(result.life_used, 0.75);
    EXPECT_LE(result.failures, 2);
  }
}

TEST(WearFleetTest, LivesThatBeginWornAreNotTakenForRecalibrated) {
  const auto with_used_parts = [](std::vector<Life> lives) {
    for (size_t i = 0; i < lives.size(); i += 6) {
      const auto used = static_cast<int64_t>(0.7 * lives[i].length);
      for (health::Reading& reading : lives[i].readings) reading.time -= used;
      std::erase_if(lives[i].readings, [](const auto& reading) { return reading.time < 1; });
      lives[i].length -= static_cast<double>(used);
    }
    return lives;
  };
  const Model model = ModelOf(with_used_parts(SimulateLives({}, 40, 1)));
  ExpectNearForesight(Judge(model, with_used_parts(SimulateLives({}, 60, 2))), 0.8);
}

TEST(WearFleetTest, YearsOfFollowingTheModelMakeItNeitherDriftNorForget) {
  const std::vector<Result> years = FollowFor(7, {});
  for (const Result& year : years) ExpectNearForesight(year);
  EXPECT_NEAR(years.back().life_used, years.front().life_used, 0.025);
  EXPECT_NEAR((years[4].coverage + years[5].coverage + years[6].coverage) / 3, 0.9, 0.05);
}

TEST(WearFleetTest, ASensorThatIsRecalibratedForGoodHidesNoWear) {
  const Change recalibrate = [](health::Reading& reading) { reading.sensors[0].second -= 5; };
  for (const Result& year : FollowFor(5, {}, recalibrate)) ExpectNearForesight(year);
  const Model model = ModelOf(SimulateLives({}, 30, 1));
  EXPECT_THAT(FollowToEnd(model, Changed(SimulateLives({}, 1, 2), recalibrate)[0]).Notes(),
              Contains(testing::ContainsRegex("recalibrated.*s00")));
}

TEST(WearFleetTest, ALargeStepWithinALifeBringsAPmAndNoFailure) {
  const Change step = [](health::Reading& reading) {
    if (reading.time >= 30) reading.sensors[0].second -= 20;
  };
  const Model model = ModelOf(SimulateLives({}, 40, 1));
  EXPECT_EQ(Judge(model, Changed(SimulateLives({.life_spread = 0.15}, 50, 2), step)).failures, 0);
}

TEST(WearFleetTest, OtherSensorsStandInForTheBestOneWhenItStops) {
  const Change stop = [](health::Reading& reading) {
    if (reading.time > 30) reading.sensors.erase(reading.sensors.begin());
  };
  const Model model = ModelOf(SimulateLives({}, 40, 1));
  const std::vector<Life> lives = Changed(SimulateLives({}, 100, 2), stop);
  ExpectNearForesight(Judge(model, lives));
  EXPECT_THAT(FollowToEnd(model, lives[0]).Notes(),
              Contains(testing::ContainsRegex("stand in.*s00")));
}

TEST(WearFleetTest, SensorsThatHaveStoppedForGoodAreLeftOutOfTheNextFit) {
  const std::vector<Result> years = FollowFor(3, {}, [](health::Reading& reading) {
    reading.sensors.erase(reading.sensors.begin(), reading.sensors.begin() + 2);
  });
  ExpectNearForesight(years[1]);
  ExpectNearForesight(years[2]);
}

TEST(WearFleetTest, ANewRecipeGoesByTheFixedAgeUntilTheNextFitLearnsIt) {
  const Change renew = [](health::Reading& reading) {
    reading.recipe = "new";
    for (auto& [name, value] : reading.sensors) value += 30;
  };
  const Model model = ModelOf(SimulateLives({}, 30, 1));
  const Life life = Changed(SimulateLives({.life_spread = 0}, 1, 2), renew)[0];
  EXPECT_EQ(ReplayLife(model, life).pm_age, model.rule.fixed_age);
  EXPECT_EQ(FollowToEnd(model, life).unknown_recipe(), "new");
  EXPECT_FALSE(FollowToEnd(model, life).Foresee(kFleetCosts));
  ExpectNearForesight(FollowFor(2, {}, renew)[1], 0.8);
}

TEST(WearBadInputTest, EachKindGetsAPlainReason) {
  const std::vector<Life> good = SimulateLives({}, 20, 1);
  std::vector<Life> censored;
  for (const Life& life : good) censored.push_back(test::CutShort(life, 20));
  EXPECT_THAT(FitTo({}).objection, HasSubstr("too few failures"));
  EXPECT_THAT(FitTo({good[0]}).objection, HasSubstr("too few failures"));
  EXPECT_THAT(FitTo(censored).objection, HasSubstr("too few failures"));
  EXPECT_THAT(FitTo(std::vector<Life>(9, {good[0].readings, 1})).objection, HasSubstr("too few"));
  EXPECT_THAT(FitTo(std::vector<Life>(9, {good[0].readings, 1e7})).objection, HasSubstr("limit"));
  const auto objection = [&](const Change& change) {
    return FitTo(Changed(good, change)).objection;
  };
  EXPECT_THAT(objection([](auto& reading) { reading.sensors.clear(); }), HasSubstr("is missing"));
  EXPECT_THAT(objection([](auto& reading) { reading.sensors = {{"a", 0.1}}; }),
              "these sensors are constant: \"a\"");
  int recipes = 0;
  EXPECT_THAT(objection([&](auto& reading) { reading.recipe = absl::StrCat(++recipes); }),
              testing::ContainsRegex("^these sensors have under 10 values.*s04. and 1 more"));
  EXPECT_THAT(FitTo(SimulateLives({.gains = {0, 0, 0}}, 60, 1)).objection,
              HasSubstr("do not foretell"));
}

TEST(WearBadInputTest, NeitherUnitsNorHugeGlitchesMatter) {
  int64_t count = 0;
  const Change spoil = [&](health::Reading& reading) {
    reading.sensors[1].second *= 1e95;
    reading.sensors[2].second *= 1e-300;
    if (++count % 500 == 0) reading.sensors[0].second = count % 1000 == 0 ? 1e100 : -1e100;
  };
  const Model model = ModelOf(Changed(SimulateLives({}, 40, 1), spoil));
  const std::vector<Life> lives = Changed(SimulateLives({}, 50, 2), spoil);
  ExpectNearForesight(Judge(model, lives), 0.8);
  for (const Life& life : lives) {
    const auto prognosis = FollowToEnd(model, life).Foresee(kFleetCosts);
    for (const auto& point : prognosis.value().curve) ASSERT_TRUE(std::isfinite(point.cost));
  }
}

TEST(WearBadInputTest, BeyondTheLimitTheNewestFailuresAreKeptFirst) {
  const health::Reading reading = {1, "", {{"a", 1}}};
  std::vector<Life> lives(8, {{reading}, kMaxValues / 4.0, Ending::kPm});
  for (size_t i = 0; i < 3; ++i) lives[i].ending = Ending::kFailure;
  std::vector<const Life*> all;
  for (const Life& life : lives) all.push_back(&life);
  EXPECT_THAT(ChooseWithinLimit(all), testing::ElementsAre(all[1], all[2], all[6], all[7]));
}

}  // namespace
}  // namespace fabtrack::wear
