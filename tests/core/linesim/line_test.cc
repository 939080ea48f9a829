#include <gmock/gmock.h>

#include <cmath>

#include "core/linesim/run.h"
#include "core/linesim/study.h"
#include "tests/support/value.h"

namespace fabtrack::linesim {
namespace {

using maintenance::ReleaseRule;
using test::Require;

Tool ToolOf(double process, Wear wear = {}, double age = 0) {
  return {Require(stats::Deterministic(process)), Require(stats::Deterministic(800)),
          Require(stats::Deterministic(200)), wear, age};
}

TEST(LineTest, ASaturatedLineRunsAtItsBottleneckAndAPmSuspendsTheWafer) {
  // Ten stops of 200 fall within 12,000 minutes, which leaves 10,000 for wafers of 3.
  const Line line = {12'000, 100, {{5, 5, {ToolOf(1)}}, {5, 5, {ToolOf(3)}}}};
  const linesim::Run run = RunOnce(line, {.earliest = 1'000}, 1);
  EXPECT_EQ(run.output, 3'333);
  EXPECT_EQ(run.pms, 20);
  EXPECT_DOUBLE_EQ(run.availability, 10.0 / 12);
  EXPECT_NEAR(run.wip, 12, 0.1);
}

TEST(LineTest, WithoutStopsOneStageIsTheFiniteMarkovQueue) {
  Line line = {50'000, 0.8, {{3, 0, {ToolOf(0)}}}};
  line.stages[0].tools[0].process = Require(stats::Gamma(1, 1));
  const Summary summary = Require(Compare(line, {{}}, {20, 1, 2}, Unwatched))[0];
  const double full = 0.2 * std::pow(0.8, 4) / (1 - std::pow(0.8, 5));
  const double wip = 4 - (5 * std::pow(0.8, 5) / (1 - std::pow(0.8, 5)));
  EXPECT_NEAR(summary.turned_away.value().mean / 40'000, full, 0.003);
  EXPECT_NEAR(summary.wip.value().mean, wip, 0.015);
  EXPECT_NEAR(summary.cycle_time.value().mean, wip / (0.8 * (1 - full)), 0.02);
  EXPECT_EQ(summary.pm_held, std::nullopt);
}

TEST(LineTest, WeibullFailuresFollowTheRenewalFormula) {
  // A life is cut at its scale: it fails with chance 1 - 1/e, and lasts 1,000 sqrt(pi) erf(1) / 2.
  const Line line = {1e6, 1e-4, {{1, 0, {ToolOf(1, {2, 1'000})}}}};
  const Summary summary = Require(Compare(line, {{.earliest = 1'000}}, {40, 1, 2}, Unwatched))[0];
  const double fails = 1 - std::exp(-1);
  const double cycle = 746.824 + (800 * fails) + (200 * (1 - fails));
  EXPECT_NEAR(summary.failures.value().mean, 1e6 * fails / cycle, 5);
  EXPECT_NEAR(summary.availability.value().mean, 746.824 / cycle, 0.004);
}

TEST(LineTest, EachRuleHoldsAPmForAsLongAsItShould) {
  const Line pair = {1'500, 100, {{9, 9, {ToolOf(1, {}, 50), ToolOf(1)}}}};
  const auto held = [&](ReleaseRule rule, double latest) {
    return RunOnce(pair, {"", rule, 1'000, latest, {0}}, 1).pm_held;
  };
  EXPECT_EQ(held(ReleaseRule::kAge, 1'100), 0);
  EXPECT_EQ(held(ReleaseRule::kAvailability, 2'000), 150 / 2);
  EXPECT_EQ(held(ReleaseRule::kAvailability, 1'100), 100 / 2);
  EXPECT_EQ(held(ReleaseRule::kBuffer, 1'300), 300);
}

TEST(LineTest, PoliciesShareRandomNumbersAndThreadsChangeNothing) {
  const Line line = {20'000, 0.4, {{200, 0, {ToolOf(2, {1, 7'000})}}}};
  const std::vector<Policy> policies = {{.earliest = 1'440}, {.earliest = 1'450}};
  const Summary one = Require(Compare(line, policies, {30, 7, 1}, Unwatched))[1];
  const Summary many = Require(Compare(line, policies, {30, 7, 5}, Unwatched))[1];
  EXPECT_EQ(one.output.value().upper, many.output.value().upper);
  const auto width = [](const Summary::Estimate& each) {
    return each.value().upper - each.value().lower;
  };
  EXPECT_LT(width(one.output_difference), width(one.output) / 4);
  EXPECT_NE(Require(Screen(line, policies, {30, 7, 1}, Unwatched))[1], one.output.value().mean);
  EXPECT_TRUE(absl::IsCancelled(
      Compare(line, policies, {30, 7, 2}, [](double done) { return done < 0.5; }).status()));
}

TEST(LineTest, WhereOutputsTieASearchRanksByCycleTime) {
  // The tools never fail, so each PM only holds wafers up.
  Line line = {20'000, 0.05, {{1'000, 0, {ToolOf(10)}}}};
  const std::vector<Policy> candidates = {
      {.earliest = 500}, {.earliest = 5'000}, {.earliest = 900}};
  const auto order = testing::ElementsAre(testing::Field(&Ranking::Entry::candidate, 1),
                                          testing::Field(&Ranking::Entry::candidate, 2),
                                          testing::Field(&Ranking::Entry::candidate, 0));
  for (uint64_t seed = 0; seed < 5; ++seed) {
    const Ranking ranking = Require(Rank(line, candidates, {20, seed, 2}, Unwatched));
    EXPECT_EQ(ranking.tied, 3);
    EXPECT_THAT(ranking.entries, order);
  }
  line.arrival_rate = 1;
  const Ranking saturated = Require(Rank(line, candidates, {20, 0, 2}, Unwatched));
  EXPECT_EQ(saturated.tied, 0);
  EXPECT_THAT(saturated.entries, order);
}

}  // namespace
}  // namespace fabtrack::linesim
