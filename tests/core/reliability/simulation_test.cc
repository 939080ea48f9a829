// Seeded simulations of what the statistics promise. With 4,000 runs a rate of 5% has a standard
// error of 0.35%, and one of 90% has 0.5%.

#include <gmock/gmock.h>

#include <cmath>
#include <random>

#include "core/reliability/analysis.h"
#include "core/reliability/qualification.h"
#include "tests/support/value.h"

namespace fabtrack::reliability {
namespace {

using testing::AllOf;
using testing::Ge;
using testing::Le;

constexpr int kRuns = 4'000;

class SimulationTest : public testing::Test {
 protected:
  // The expected number of failures by time t is t^shape. It runs until that is `size`, or until
  // there are so many.
  FailureTimes Simulate(double shape, int size, bool stop_at_failure) {
    FailureTimes failures = {.end = std::pow(size, 1 / shape),
                             .stopped_at_failure = stop_at_failure};
    for (double expected = gap_(random_);
         stop_at_failure ? std::ssize(failures.times) < size : expected < size;
         expected += gap_(random_)) {
      failures.times.push_back(std::pow(expected, 1 / shape));
    }
    if (stop_at_failure) failures.end = failures.times.back();
    return failures;
  }

  std::mt19937_64 random_{1};
  std::exponential_distribution<double> gap_;
  e10::Bounds bounds_ = test::Require(e10::Bounds::At(0.9));
};

auto Between(double low, double high) { return AllOf(Ge(low * kRuns), Le(high * kRuns)); }

TEST_F(SimulationTest, FalseAlarmsOfEachTrendTestMatchItsLevel) {
  for (const int size : {20, 100}) {
    std::map<Verdict, int> reversals;
    std::map<Verdict, int> laplace;
    for (int run = 0; run < kRuns; ++run) {
      const FailureTimes failures = Simulate(1, size, /*stop_at_failure=*/true);
      ++reversals[TestReversals(failures.times, 0.95).verdict];
      ++laplace[TestLaplace(failures.free_times(), failures.end, 0.95).verdict];
    }
    for (const Verdict alarm : {Verdict::kGrowth, Verdict::kDecay}) {
      EXPECT_THAT(reversals[alarm], Between(0.038, 0.062)) << size;
      EXPECT_THAT(laplace[alarm], Between(0.038, 0.062)) << size;
    }
  }
}

TEST_F(SimulationTest, ARealTrendIsFoundInItsDirection) {
  EXPECT_EQ(TestReversals(Simulate(0.4, 200, false).times, 0.95).verdict, Verdict::kGrowth);
  EXPECT_EQ(TestReversals(Simulate(3, 200, false).times, 0.95).verdict, Verdict::kDecay);
}

// Counts are whole numbers, so bounds from a set time cover somewhat more than they state.
TEST_F(SimulationTest, TheConstantMeansBoundsCoverAtTheirRate) {
  for (const bool stopped : {false, true}) {
    int lower = 0;
    int upper = 0;
    for (int run = 0; run < kRuns; ++run) {
      const e10::Estimate mean = Analyse(Simulate(1, 60, stopped), {}, bounds_).constant_mtbf;
      lower += mean.lower <= 1 ? 1 : 0;
      upper += mean.upper >= 1 ? 1 : 0;
    }
    EXPECT_THAT(lower, Between(0.885, stopped ? 0.915 : 0.935));
    EXPECT_THAT(upper, Between(0.885, stopped ? 0.915 : 0.935));
  }
}

TEST_F(SimulationTest, TheGrowthModelsBoundsCoverAtTheirRate) {
  for (const auto& [shape, size, stopped] :
       {std::tuple(0.5, 12, false), std::tuple(1.5, 60, false), std::tuple(0.5, 12, true),
        std::tuple(1.5, 60, true)}) {
    int lower = 0;
    int upper = 0;
    for (int run = 0; run < kRuns; ++run) {
      const FailureTimes failures = Simulate(shape, size, stopped);
      const double truth = std::pow(failures.end, 1 - shape) / shape;
      const GrowthModel model = FitGrowth(failures, 0.9).value_or(GrowthModel());
      lower += model.lower <= truth ? 1 : 0;
      upper += model.upper.value_or(truth) >= truth ? 1 : 0;
    }
    EXPECT_THAT(lower, Between(0.885, stopped ? 0.915 : 0.945)) << size << " " << stopped;
    EXPECT_THAT(upper, Between(0.885, stopped ? 0.915 : 0.945)) << size << " " << stopped;
  }
}

TEST_F(SimulationTest, ATrueModelIsRejectedOneTimeInTwenty) {
  for (const int size : {3, 4, 6, 10, 20, 100}) {
    int rejected = 0;
    for (int run = 0; run < kRuns; ++run) {
      const GrowthModel model = FitGrowth(Simulate(0.7, size, true), 0.9).value();
      rejected += model.misfit > model.critical_misfit ? 1 : 0;
    }
    EXPECT_THAT(rejected, Between(0.038, 0.062)) << size;
  }
}

TEST_F(SimulationTest, AToolThatIsOnlyJustGoodEnoughQualifiesOneTimeInTen) {
  const double length = Qualify(1, 4, 0, 0, bounds_).required_exposure;
  std::poisson_distribution<int64_t> failures(length);
  int shown = 0;
  for (int run = 0; run < kRuns; ++run) {
    shown += Qualify(1, 4, length, failures(random_), bounds_).outcome == Outcome::kShown ? 1 : 0;
  }
  EXPECT_THAT(shown, Between(0.085, 0.115));
}

}  // namespace
}  // namespace fabtrack::reliability
