// The published values: SEMI Draft Document 5340, and the handbooks' examples.

#include <gmock/gmock.h>

#include <cstdlib>
#include <random>

#include "core/reliability/analysis.h"
#include "core/reliability/durations.h"
#include "core/reliability/qualification.h"
#include "tests/support/files.h"
#include "tests/support/value.h"

namespace fabtrack::reliability {
namespace {

using test::Require;
using testing::Contains;
using testing::HasSubstr;
using enum Verdict;

Analysis AnalysisOf(const FailureTimes& failures, const AnalysisOptions& options = {}) {
  e10::Bounds bounds = Require(e10::Bounds::At(0.9));
  return Analyse(failures, options, bounds);
}

// The most reversals that still mean decay; -1 for none.
int CriticalValue(int failures, double confidence) {
  int critical = -1;
  while (JudgeReversals(critical + 1, failures, confidence).verdict == kDecay) ++critical;
  const double mirrored = (failures * (failures - 1) / 2.0) - critical;
  if (critical >= 0) {
    EXPECT_EQ(JudgeReversals(mirrored, failures, confidence).verdict, kGrowth);
  }
  EXPECT_EQ(JudgeReversals(mirrored - 1, failures, confidence).verdict, kNoTrend);
  return critical;
}

TEST(TrendTest, HasTheExactCriticalValues) {
  const std::map<double, std::vector<int>> from_four_failures = {
      {0.90, {0, 1, 3, 5, 8, 11, 14, 18, 23}},
      {0.95, {0, 1, 2, 4, 6, 9, 12, 16, 20}},
      {0.99, {-1, 0, 1, 2, 4, 6, 9, 12, 15}}};
  for (const auto& [confidence, values] : from_four_failures) {
    for (int i = 0; i < std::ssize(values); ++i) {
      EXPECT_EQ(CriticalValue(4 + i, confidence), values[i]) << 4 + i << " at " << confidence;
    }
  }
  EXPECT_EQ(CriticalValue(17, 0.95), 47);
  // 100 * 99 / 4 - 1.6449 * sqrt(100 * 99 * 205 / 72) = 2198.8
  EXPECT_EQ(CriticalValue(100, 0.95), 2198);
}

TEST(TrendTest, CountsAsTheDefinitionDoesWithATieAsOneHalf) {
  EXPECT_EQ(TestReversals({30, 160, 220, 360}, 0.95).statistic, 5);
  std::mt19937 random(1);
  std::vector<double> gaps;
  std::vector<double> times;
  double expected = 0;
  for (int i = 0; i < 200; ++i) {
    const double gap = static_cast<double>(random() % 10);
    for (const double earlier : gaps) expected += earlier < gap ? 1 : earlier == gap ? 0.5 : 0;
    gaps.push_back(gap);
    times.push_back(gap + (times.empty() ? 0 : times.back()));
    ASSERT_EQ(TestReversals(times, 0.95).statistic, expected);
  }
}

TEST(TrendTest, EqualGapsShowNoTrendEvenIfTheyAreNoRoundNumberOfHours) {
  FailureTimes failures = {.end = 41 * 6.0 * kMinute};
  for (int i = 1; i <= 40; ++i) failures.times.push_back(i * 6.0 * kMinute);
  const Analysis analysis = AnalysisOf(failures, {.ticks_per_unit = kHour});
  EXPECT_EQ(analysis.reversals.statistic, 40 * 39 / 4);
  EXPECT_EQ(analysis.reversals.verdict, kNoTrend);
}

TEST(GrowthTest, GivesTheStandardsExample) {
  const Analysis analysis =
      AnalysisOf({{18, 20, 35, 41, 67, 180, 252, 287, 390, 410, 511}, 550}, {.horizon = 0.001});
  EXPECT_EQ(analysis.reversals.statistic, 40);
  EXPECT_EQ(analysis.reversals.verdict, kGrowth);
  EXPECT_NEAR(analysis.growth.value().slope(), 0.4269, 0.00005);
  EXPECT_NEAR(analysis.growth.value().mtbf, 87.24, 0.005);
  EXPECT_EQ(analysis.constant_mtbf.value, 50);
  // (2211 / 11 - 275) / (550 / sqrt(12 * 11))
  EXPECT_NEAR(analysis.laplace.statistic.value(), -1.5458, 0.0001);
  // Over a short horizon, the chance of a failure is the horizon over the present MTBF.
  EXPECT_NEAR(0.001 / (1 - analysis.survival.value()), 87.24, 0.01);
  EXPECT_THAT(analysis.conclusion, HasSubstr("improving, so the overall mean of 50 h"));
  EXPECT_THAT(analysis.conclusion, HasSubstr("87.2 h"));
  EXPECT_EQ(analysis.duane_points.size(), 11);
  EXPECT_DOUBLE_EQ(analysis.duane_points[2].cumulative_mtbf, 35.0 / 3);
}

TEST(GrowthTest, GivesTheHandbooksExamples) {
  const char* const data = std::getenv("FABTRACK_REFERENCE_DATA");
  if (data == nullptr) GTEST_SKIP() << "FABTRACK_REFERENCE_DATA is not set";
  std::map<std::string, FailureTimes> examples;
  for (const test::CsvRow& row :
       test::ParseCsv(test::ReadFile(std::string(data) + "/growth/failure-times.csv"))) {
    FailureTimes& example = examples[row.at("example")];
    example.times.push_back(std::stod(row.at("failure_time_hours")));
    example.end = std::stod(row.at("end_time_hours"));
    example.stopped_at_failure = row.at("terminated_by") == "failure";
  }
  const GrowthModel nist = AnalysisOf(examples.at("nist_8452")).growth.value();
  EXPECT_NEAR(nist.shape, 0.483506, 5e-7);
  EXPECT_NEAR(nist.mtbf, 310.234, 5e-4);
  EXPECT_NEAR(nist.lower, 157.71, 0.005);
  EXPECT_NEAR(nist.upper.value(), 548.56, 0.005);
  const GrowthModel military = AnalysisOf(examples.at("milhdbk189_appC")).growth.value();
  EXPECT_NEAR(military.likeliest_shape, 0.7163393, 5e-8);
  EXPECT_NEAR(military.likeliest_mtbf, 15.51096, 5e-6);
  const GrowthModel stopped = AnalysisOf(examples.at("reliawiki_22")).growth.value();
  EXPECT_NEAR(stopped.likeliest_shape, 0.6142, 5e-5);
  EXPECT_NEAR(stopped.shape, 0.6142 * 20 / 22, 5e-5);
}

TEST(GrowthTest, ManyDuanePointsAreThinnedAndKeepBothEnds) {
  std::vector<double> times(10'000);
  std::iota(times.begin(), times.end(), 1);
  const std::vector<DuanePoint> points = DuanePoints(times, 50);
  EXPECT_EQ(points.size(), 50);
  EXPECT_EQ(points.front().exposure, 1);
  EXPECT_EQ(points.back().exposure, 10'000);
}

TEST(AnalysisTest, SurvivalAtAConstantRateIsExponential) {
  EXPECT_NEAR(AnalysisOf({{400, 700}, 1000}, {.horizon = 1000}).survival.value(), 0.135, 0.0005);
}

TEST(AnalysisTest, SaysSoWhenThereIsTooLittleToGoOn) {
  EXPECT_THAT(AnalysisOf({{}, 0}).conclusion, HasSubstr("no exposure"));
  EXPECT_THAT(AnalysisOf({{0, 0}, 0}, {.horizon = 1}).conclusion, HasSubstr("no exposure"));
  EXPECT_THAT(AnalysisOf({{}, 1200}).conclusion,
              HasSubstr("No failures in 1200 h, so the mean between them is at least 521 h"));
  EXPECT_FALSE(AnalysisOf({{}, 1200}, {.horizon = 1}).survival);
  EXPECT_THAT(AnalysisOf({{1, 2, 3}, 9}).conclusion, HasSubstr("too few failures"));
  EXPECT_FALSE(AnalysisOf({{1}, 9}).growth);
  EXPECT_FALSE(AnalysisOf({{1, 2}, 9, /*stopped_at_failure=*/true}).growth);

  const Analysis tied = AnalysisOf({{0, 5, 5, 5, 5}, 5});
  EXPECT_FALSE(tied.growth);
  EXPECT_EQ(tied.constant_mtbf.value, 1);
  EXPECT_THAT(tied.notes,
              Contains(HasSubstr("before any exposure, left out of trend and growth: 1")));
  EXPECT_THAT(tied.notes, Contains(HasSubstr("tied")));
}

TEST(StandardVerdictTest, FollowsTheExampleOfSeventeenFailures) {
  EXPECT_EQ(JudgeReversals(88, 17, 0.95).verdict, Verdict::kNoTrend);
  EXPECT_EQ(StandardVerdict(88, 17, 0.95), Verdict::kGrowth);
  EXPECT_EQ(StandardVerdict(87, 17, 0.95), Verdict::kNoTrend);
  EXPECT_EQ(StandardVerdict(49, 17, 0.95), Verdict::kNoTrend);
  EXPECT_EQ(StandardVerdict(48, 17, 0.95), Verdict::kDecay);
  EXPECT_EQ(StandardVerdict(48, 17, 0.8), std::nullopt);
}

TEST(StandardVerdictTest, ItsTableDiffersFromTheExactTestOnlyForTwelveFailuresAt99Percent) {
  std::vector<std::vector<double>> differences;
  for (const double confidence : {0.9, 0.95, 0.99}) {
    for (int r = 1; r <= 12; ++r) {
      for (int count = 0; count <= r * (r - 1) / 2; ++count) {
        if (StandardVerdict(count, r, confidence) != JudgeReversals(count, r, confidence).verdict) {
          differences.push_back({confidence, 1.0 * r, 1.0 * count});
        }
      }
    }
  }
  EXPECT_EQ(differences, (std::vector<std::vector<double>>{{0.99, 12, 16}, {0.99, 12, 50}}));
}

TEST(QualificationTest, IsShownOnlyWhenTheTestHasRunItsLength) {
  e10::Bounds bounds = Require(e10::Bounds::At(0.8));
  const auto outcome = [&](std::optional<int64_t> allowed, double exposure, int64_t failures) {
    return Qualify(400, allowed, exposure, failures, bounds).outcome;
  };
  EXPECT_NEAR(Qualify(400, 4, 1000, 2, bounds).required_exposure, 2688, 0.5);
  EXPECT_NEAR(Qualify(400, 4, 1000, 2, bounds).remaining_exposure, 1688, 0.5);
  EXPECT_EQ(outcome(4, 2687, 0), Outcome::kNotYet);
  EXPECT_EQ(outcome(4, 2689, 4), Outcome::kShown);
  EXPECT_EQ(outcome(4, 2689, 5), Outcome::kFailed);
  EXPECT_EQ(outcome(4, 9000, 5), Outcome::kShown);
  EXPECT_EQ(outcome(std::nullopt, 645, 0), Outcome::kShown);  // 400 * 1.61 = 644
  EXPECT_EQ(outcome(std::nullopt, 2000, 5), Outcome::kNotYet);
  EXPECT_EQ(outcome(std::nullopt, 500, 5), Outcome::kFailed);
}

TEST(DurationsTest, AnOpenSpellIsCensoredAndNeverTakenAsFinished) {
  // Surviving: 4/5 at 1 h; then, with three at risk, 8/15 at 3 h and 4/15 at 8 h.
  const DurationStatistics statistics =
      Summarise({{8 * kHour}, {kHour}, {2 * kHour, true}, {3 * kHour}, {9 * kHour, true}});
  EXPECT_EQ(statistics.finished, 3);
  EXPECT_EQ(statistics.open, 2);
  EXPECT_EQ(statistics.mean, 4);
  EXPECT_DOUBLE_EQ(statistics.standard_deviation.value(), std::sqrt(13));
  EXPECT_EQ(statistics.median, 8);
  EXPECT_FALSE(statistics.percentile_90);
  EXPECT_FALSE(Summarise({{kHour, true}}).mean);
  EXPECT_FALSE(Summarise({{kHour}}).standard_deviation);
}

}  // namespace
}  // namespace fabtrack::reliability
