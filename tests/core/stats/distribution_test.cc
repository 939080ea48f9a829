#include "core/stats/distribution.h"

#include <gmock/gmock.h>

#include <cmath>
#include <numbers>

#include "tests/support/value.h"

namespace fabtrack::stats {
namespace {

using test::Require;

TEST(DistributionTest, DrawsMeansAndSurvivalAgreeWithClosedForms) {
  struct Case {
    absl::StatusOr<Distribution> distribution;
    double mean;
    double past_one;
  };
  const double e = std::numbers::e;
  const std::vector<Case> cases = {
      {Deterministic(2), 2, 1},
      {Uniform(0.5, 2.5), 1.5, 0.75},
      {Triangular(0, 2, 4), 2, 7.0 / 8},
      {Gamma(2, 1), 2, std::exp(-0.5)},
      {Erlang(2, 2), 2, 2 / e},
      {Lognormal(std::sqrt(2), 1), std::sqrt(2), 0.5},
      {Weibull(2, 1), std::sqrt(std::numbers::pi) / 2, 1 / e},
      {TruncatedExponential(1, 0, 2), 1 - (2 / ((e * e) - 1)), 1 / (e + 1)},
      {Discrete({{3, 1}, {0.5, 3}}), 1.125, 0.25},
      {Expolynomial({{0, 1, {{0.5}}}, {1, HUGE_VAL, {{e / 4, 1, 1}}}}), 1.5, 0.5},
  };
  for (size_t i = 0; i < cases.size(); ++i) {
    SCOPED_TRACE(i);
    const Distribution distribution = Require(cases[i].distribution);
    EXPECT_NEAR(distribution.mean, cases[i].mean, 1e-9);
    EXPECT_NEAR(distribution.survival(1), cases[i].past_one, 1e-9);
    EXPECT_NEAR(distribution.survival(distribution.breaks.back()), 0, 1e-12);
    constexpr int kDraws = 10'000;
    Random random = StreamOf({i});
    double sum = 0;
    double past_one = 0;
    for (int draw = 0; draw < kDraws; ++draw) {
      const double value = distribution.Draw(random);
      sum += value;
      past_one += value > 1 ? 1 : 0;
    }
    EXPECT_NEAR(sum / kDraws, cases[i].mean, 0.04 * cases[i].mean);
    EXPECT_NEAR(past_one / kDraws, cases[i].past_one, 0.02);
  }
}

TEST(DistributionTest, ImpossibleParametersAreRefused) {
  for (const auto& refused :
       {Deterministic(-1), Deterministic(std::nan("")), Uniform(2, 1), Triangular(0, 3, 2),
        Erlang(1.5, 1), Discrete({}), Expolynomial({{0, 1, {{2}}}}),
        Expolynomial({{0, 1, {{3}, {-4, 1}}}})}) {
    EXPECT_TRUE(absl::IsInvalidArgument(refused.status()));
  }
}

}  // namespace
}  // namespace fabtrack::stats
