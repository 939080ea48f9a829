// The distribution of tokens in a place, solved and simulated.

#include <gmock/gmock.h>

#include <cmath>
#include <string>

#include "core/petri/simulate.h"
#include "core/petri/state_space.h"
#include "tests/core/petri/yaml_nets.h"
#include "tests/support/value.h"

namespace fabtrack::petri {
namespace {

using test::Require;
using testing::HasSubstr;

// The M/M/1/K queue at a load of a half. Each arrival passes through a vanishing marking.
constexpr const char* kHalfLoadedQueue = R"(
    parameters: {K: 4, mu: 2}
    places: [{name: free, tokens: K}, {name: door}, {name: queue}]
    transitions: [{name: come, rate: 1, takes: {free: 1}, gives: {door: 1}},
                  {name: join, weight: 1, takes: {door: 1}, gives: {queue: 1}},
                  {name: serve, rate: mu, takes: {queue: 1}, gives: {free: 1}}]
    measures: {name: length, value: mean(queue)}
    distributions: [queue, door])";

double ShareInHalfLoadedQueue(int tokens) { return std::pow(0.5, tokens) * 16 / 31; }

TEST(TokenDistributionTest, AQueueHasItsGeometricDistribution) {
  const Solution solution = Solved(kHalfLoadedQueue);
  ASSERT_EQ(solution.distributions[0].size(), 5);
  for (int tokens = 0; tokens <= 4; ++tokens)
    EXPECT_NEAR(solution.distributions[0].at(tokens), ShareInHalfLoadedQueue(tokens), 1e-12);
  EXPECT_THAT(solution.distributions[1],
              testing::ElementsAre(testing::Pair(0, testing::DoubleNear(1, 1e-12))));
}

TEST(TokenDistributionTest, AFixedDelayGivesTheClosedFormOfItsQueue) {
  const Solution solution = Solved(ExampleNet("md1k") + "distributions: [queue]\n");
  EXPECT_NEAR(solution.distributions[0].at(0), 0.1579257075, 1e-9);
  EXPECT_NEAR(solution.distributions[0].at(5), 0.0643618972, 1e-9);
}

TEST(TokenDistributionTest, SimulatedSharesAddUpAndCoverTheExactOnes) {
  constexpr int kRepeats = 40;
  const Net net = Require(NetOf(kHalfLoadedQueue));
  double covered = 0;
  for (uint64_t seed = 0; seed < kRepeats; ++seed) {
    const Estimates found = Require(Simulate(net, {.seed = seed}, Unwatched));
    ASSERT_EQ(found.distributions[0].size(), 5);
    ASSERT_EQ(found.distributions[1].size(), 1);
    double sum = 0;
    for (const auto& [tokens, share] : found.distributions[0]) {
      const double exact = ShareInHalfLoadedQueue(static_cast<int>(tokens));
      covered += share.lower <= exact && exact <= share.upper ? 1 : 0;
      EXPECT_LE(share.upper - share.mean, 0.02 * found.distributions[0].at(0).mean);
      sum += share.mean;
    }
    EXPECT_NEAR(sum, 1, 1e-9);
  }
  EXPECT_GE(covered / kRepeats / 5, 0.85);
}

TEST(TokenDistributionTest, OnlyPlacesHaveOne) {
  const std::string net = ExampleNet("md1k");
  EXPECT_THAT(ErrorOf(net + "distributions: [queue, K]"),
              HasSubstr("distributions[1]: there is no place \"K\""));
  EXPECT_THAT(ErrorOf(net + "distributions: [queue, queue]"), HasSubstr("is given twice"));
}

TEST(TokenDistributionTest, TooManyNumbersOfTokensAreRefused) {
  const Net net = Require(NetOf(kHalfLoadedQueue, {{"K", "10000"}, {"mu", "1"}}));
  EXPECT_THAT(std::string(Solve(net, kDefaultMaxStates, Unwatched).status().message()),
              HasSubstr("over 10000 numbers of tokens"));
  const Net growing = Require(NetOf(kHalfLoadedQueue, {{"K", "1e6"}, {"mu", "0.1"}}));
  EXPECT_THAT(std::string(Simulate(growing, {}, Unwatched).status().message()),
              HasSubstr("over 10000 numbers of tokens"));
}

}  // namespace
}  // namespace fabtrack::petri
