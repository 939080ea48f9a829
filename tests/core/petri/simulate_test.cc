// The simulator of nets, whose intervals must cover values that are known exactly.

#include "core/petri/simulate.h"

#include <gmock/gmock.h>

#include <iostream>
#include <string>
#include <utility>
#include <vector>

#include "tests/core/petri/yaml_nets.h"
#include "tests/support/value.h"

namespace fabtrack::petri {
namespace {

using test::Require;

TEST(NetSimulatorTest, IntervalsCoverTheExactValuesAtAboutTheirRate) {
  constexpr int kSeeds = 100;
  for (const auto& [text, settings] : std::vector<std::pair<std::string, Texts>>{
           {ExampleNet("kanban"), {{"N", "1"}}}, {ExampleNet("md1k"), {}}, {kRestarts, {}}}) {
    const Net net = Require(NetOf(text, settings));
    const Values exact = Solved(text, settings).measures;
    double covered = 0;
    for (uint64_t seed = 0; seed < kSeeds; ++seed) {
      const Estimates found =
          Require(Simulate(net, {.relative_error = 0.05, .seed = seed}, Unwatched));
      for (size_t i = 0; i < exact.size(); ++i) {
        const stats::Interval interval = found.measures[i].value();
        EXPECT_LE(interval.upper - interval.mean, 0.05 * interval.mean);
        covered += interval.lower <= exact[i] && exact[i] <= interval.upper ? 1 : 0;
      }
    }
    std::cout << "covered: " << covered / kSeeds / exact.size() << "\n";
    EXPECT_GE(covered / kSeeds / exact.size(), 0.89);
    EXPECT_LT(covered / kSeeds / exact.size(), 1);
  }
}

TEST(NetSimulatorTest, SimulationTakesManyTimersAndDropsTheTransient) {
  // Whatever the delay, the mean in an infinite server is the rate times it. The start is far from
  // that.
  const Net net = Require(NetOf(R"(
      {places: [{name: q}, {name: backlog, tokens: 20000}], measures: {name: n, value: mean(q + backlog)},
       transitions: [{name: come, rate: 2, gives: {q: 1}}, {name: drain, rate: 1, takes: {backlog: 1}},
                     {name: go, delay: {uniform: {min: 1, max: 5}}, servers: infinite, takes: {q: 1}}]})"));
  const Estimates found = Require(Simulate(net, {}, Unwatched));
  EXPECT_NEAR(found.measures[0].value().mean, 6, 0.05);
  EXPECT_GT(found.transient, 20'000);
}

TEST(NetSimulatorTest, FixedDelaysThatTieWinEquallyOften) {
  const Net net = Require(NetOf(R"(
      places: [{name: a, tokens: 1}, {name: b}]
      transitions: [{name: x, delay: 1, takes: {a: 1}, gives: {b: 1}},
                    {name: y, delay: 1, takes: {a: 1}, gives: {b: 1}},
                    {name: back, rate: 1, takes: {b: 1}, gives: {a: 1}}]
      measures: {name: m, value: throughput(y)})"));
  EXPECT_NEAR(Require(Simulate(net, {}, Unwatched)).measures[0].value().mean, 0.25, 0.01);
}

TEST(NetSimulatorTest, TheIntervalOfANetWithNoChanceInItCoversTheTruth) {
  for (const int delay : {2, 3, 7}) {
    const Net net = Require(NetOf(R"(
        parameters: {d: 1}
        places: [{name: a, tokens: 1}, {name: b}]
        transitions: [{name: x, delay: 1, takes: {a: 1}, gives: {b: 1}},
                      {name: y, delay: d, takes: {b: 1}, gives: {a: 1}}]
        measures: {name: m, value: prob(a)})",
                                  {{"d", std::to_string(delay)}}));
    const stats::Interval found = Require(Simulate(net, {}, Unwatched)).measures[0].value();
    EXPECT_LE(found.lower, 1.0 / (1 + delay));
    EXPECT_GE(found.upper, 1.0 / (1 + delay));
  }
}

TEST(NetSimulatorTest, TooManyTimersAreNamedAsSuch) {
  const Net net = Require(NetOf(R"(
      places: {name: lots, tokens: 100001}
      transitions: {name: bake, delay: 1, servers: infinite, takes: {lots: 1}, gives: {lots: 1}})"));
  const absl::Status status = Simulate(net, {}, Unwatched).status();
  EXPECT_TRUE(absl::IsResourceExhausted(status));
  EXPECT_THAT(std::string(status.message()),
              testing::HasSubstr("\"bake\" would run 100001 timers at once"));
}

}  // namespace
}  // namespace fabtrack::petri
