#include "core/queueing/advice.h"

#include <gmock/gmock.h>

#include <cmath>

#include "core/queueing/split_search.h"
#include "tests/support/value.h"

namespace fabtrack::queueing {
namespace {

using test::Require;
using testing::ElementsAre;
using testing::HasSubstr;

Advice AdviceFor(const ToolSet& set, size_t threads = 2) {
  const Cycles whole_split = BestWholeSplit(set, Require(OptimalCycles(set))).value();
  return Require(Advise(set, whole_split, /*seed=*/0, threads, Unwatched));
}

// Jobs are so brief that they wait only for the PM. In n parts it lasts R = 2 + 24 / n hours in
// every T = 240 / n, so a job waits R² / 2T on average: 1.408, 0.817, 0.625, 0.533 and, at least,
// 0.4 hours for n = 12.
ToolSet BriefJobs() { return {1, 0.1, 1, 1e-6, 0, {{"PM", 240, 24, 2, 0, 1, 240}}}; }

double WaitOfBriefJobs(double cycle) { return std::pow(2 + (cycle / 10), 2) / (2 * cycle); }

TEST(AdviceTest, TheGainIsThatOfTheClosedFormAndNoPartIsAddedForNothing) {
  const Advice advice = AdviceFor(BriefJobs());
  const double cycle = advice.advised.cycles[0];
  EXPECT_GE(cycle, 20);
  EXPECT_LT(WaitOfBriefJobs(cycle), 1.02 * WaitOfBriefJobs(20));
  EXPECT_NEAR(advice.today.cycle_time.value().mean, WaitOfBriefJobs(240), 0.02);
  const stats::Interval saved = advice.advised.saved_pct.value();
  const double exact = 100 * (1 - (WaitOfBriefJobs(cycle) / WaitOfBriefJobs(240)));
  EXPECT_NEAR(saved.mean, exact, saved.upper - saved.lower);
  EXPECT_LT(saved.upper - saved.lower, 1);
}

TEST(AdviceTest, ASplitThatOnlyTheFormulaLikesIsNotAdvised) {
  const ToolSet set = {
      8, 12, 1, 0.5, 0.3, {{"monthly", 720, 30, 3, 0.1, 1, 720}}, {{"", 300, 4, 1}}};
  const Advice advice = AdviceFor(set);
  EXPECT_THAT(advice.advised.cycles, ElementsAre(720));
  EXPECT_EQ(advice.advised.saved_pct.value().upper, 0);
  // The cycle times are those of an independent model.
  EXPECT_THAT(advice.whole_split.cycles, ElementsAre(180));
  EXPECT_NEAR(advice.today.cycle_time.value().mean, 0.651, 0.005);
  EXPECT_NEAR(advice.whole_split.cycle_time.value().mean, 0.664, 0.005);
  EXPECT_LT(advice.whole_split.saved_pct.value().upper, 0);
}

TEST(AdviceTest, AdviceThatIsFollowedIsGivenAgainOnAnyNumberOfThreads) {
  ToolSet set = {2, 0.65, 1, 2, 1, {{"monthly", 720, 30, 3, 0, 1, 720}}, {{"", 300, 4, 0}}};
  const Advice first = AdviceFor(set, 1);
  ASSERT_LT(first.advised.cycles[0], 720);
  set.pm_classes[0].parts = static_cast<int>(std::lround(720 / first.advised.cycles[0]));
  const Advice second = AdviceFor(set, 5);
  EXPECT_EQ(second.advised.cycles, first.advised.cycles);
  EXPECT_EQ(second.today.cycle_time.value().upper, first.advised.cycle_time.value().upper);
  EXPECT_EQ(second.advised.saved_pct.value().mean, 0);
}

TEST(AdviceTest, APmThatIsSplitTooFinelyIsPutTogetherAgain) {
  ToolSet set = BriefJobs();
  set.pm_classes[0].parts = 60;
  EXPECT_GE(AdviceFor(set).advised.cycles[0], 20);
}

TEST(AdviceTest, TheBoundsHoldEvenAtALoss) {
  ToolSet set = BriefJobs();
  set.pm_classes[0].min_cycle = 80;
  EXPECT_THAT(AdviceFor(set).advised.cycles, ElementsAre(80));
  set.pm_classes[0] = {"PM", 240, 1, 20, 0, 1, 120};
  const Advice advice = AdviceFor(set);
  EXPECT_THAT(advice.advised.cycles, ElementsAre(120));
  EXPECT_LT(advice.advised.saved_pct.value().upper, 0);
  EXPECT_THAT(advice.notes, ElementsAre(HasSubstr("outside the bounds")));
}

TEST(AdviceTest, WhatCannotBeSimulatedKeepsTodaysPlanAndSaysWhy) {
  const Advice overloaded = AdviceFor({1, 0.891, 1, 1, 1, {{"PM", 240, 24, 2, 1, 1, 240}}});
  EXPECT_THAT(overloaded.advised.cycles, ElementsAre(240));
  EXPECT_EQ(overloaded.today.cycle_time, std::nullopt);
  EXPECT_THAT(overloaded.notes, ElementsAre(HasSubstr("near overload")));

  ToolSet idle = BriefJobs();
  idle.arrival_rate = 1e-6;
  EXPECT_THAT(AdviceFor(idle).advised.cycles, ElementsAre(240));
  EXPECT_THAT(AdviceFor(idle).notes, ElementsAre(HasSubstr("not simulated")));
}

TEST(AdviceTest, APlanNearOverloadGivesWayToOneThatIsNot) {
  // Ten parts leave 1 - 6 / 20 of the time for a load of 0.695, and two leave 1 - 14 / 100.
  const Advice advice = AdviceFor({1, 0.695, 1, 1, 1, {{"PM", 200, 20, 4, 0.5, 1, 200, 10}}});
  EXPECT_GE(advice.advised.cycles[0], 50);
  EXPECT_GT(advice.advised.saved_pct.value().lower, 50);
  EXPECT_THAT(advice.notes, ElementsAre(HasSubstr("understated")));
}

TEST(AdviceTest, ItCanBeCancelled) {
  EXPECT_TRUE(absl::IsCancelled(
      Advise(BriefJobs(), {20}, 0, 2, [](double done) { return done < 0.01; }).status()));
}

TEST(AdviceTest, ASavingIsPairedSoThatWhatRunsShareDoesNotWidenIt) {
  const stats::Interval saved = SavedPct({10, 20, 70}, {9, 18, 63});
  EXPECT_NEAR(saved.lower, 10, 1e-9);
  EXPECT_NEAR(saved.upper, 10, 1e-9);
}

}  // namespace
}  // namespace fabtrack::queueing
