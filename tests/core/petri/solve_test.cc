// The exact solver, against published values and closed forms.

#include "core/petri/solve.h"

#include <gmock/gmock.h>

#include <cmath>
#include <map>
#include <string>

#include "absl/strings/str_cat.h"
#include "tests/core/petri/yaml_nets.h"
#include "tests/support/value.h"

namespace fabtrack::petri {
namespace {

using test::Require;
using testing::DoubleNear;
using testing::HasSubstr;
using testing::Pointwise;

TEST(NetSolverTest, MeetsThePublishedCountsAndMeasures) {
  struct Case {
    const char* net;
    const char* n;
    size_t states, arcs;
    double measure;
  };
  for (const Case& each : {Case{"kanban", "1", 160, 616, 0.0925846346},
                           {"kanban", "3", 58'400, 446'400, 0.2330711660},
                           {"fms", "1", 54, 155, 13.85312834},
                           {"fms", "2", 810, 3'699, 29.15469880}}) {
    const Solution solution = Solved(ExampleNet(each.net), {{"N", each.n}});
    EXPECT_EQ(solution.tangible_states, each.states);
    EXPECT_EQ(solution.arcs, each.arcs);
    EXPECT_NEAR(solution.measures[0], each.measure, 1e-8);
    EXPECT_LT(solution.residual, 1e-9);
  }
  EXPECT_THAT(Solved(ExampleNet("md1k")).measures,
              Pointwise(DoubleNear(1e-9), Values{0.1579257075, 0.0643618972, 2.1247004612}));
}

// A queue with no bound has the mean length of Pollaczek and Khinchine, which needs only two
// moments.
TEST(NetSolverTest, EveryKindOfDelayGivesTheMeanOfItsQueue) {
  for (const auto& [delay, second_moment] : std::map<std::string, double>{
           {"1", 1},
           {"{uniform: {min: 0.5, max: 1.5}}", 13.0 / 12},
           {"{triangular: {min: 0, mode: 1, max: 2}}", 7.0 / 6},
           {"{erlang: {phases: 3, mean: 1}}", 4.0 / 3},
           {"{gamma: {mean: 1, cv: 1.2}}", 2.44},
           {"{truncated_exponential: {rate: 1, max: 60}}", 2},
           {"{discrete: [{value: 0}, {value: 1.5, weight: 2}]}", 1.5},
           {"{expolynomial: [{to: 1.5, terms: {coefficient: 8 / 9, power: 1}}]}", 9.0 / 8}}) {
    const Solution solution = Solved(absl::StrCat(R"(
        {places: {name: q, capacity: 70}, measures: [{name: n, value: mean(q)}, {name: x, value: throughput(serve)}],
         transitions: [{name: come, rate: 0.4, gives: {q: 1}}, {name: serve, takes: {q: 1}, delay: )",
                                                  delay, "}]}"));
    EXPECT_THAT(solution.measures,
                Pointwise(DoubleNear(1e-7), Values{0.4 + (0.16 * second_moment / 1.2), 0.4}))
        << delay;
  }
}

TEST(NetSolverTest, ATimerIsLostInAVanishingMarkingAndImmediatesAreCounted) {
  EXPECT_THAT(Solved(kRestarts).measures,
              Pointwise(DoubleNear(1e-10), Values{1 / (1 + (2 * std::expm1(1))), 1.5}));
}

// M/M/1/K: the length is geometric, or at a load of 1 uniform. M/D/1: Pollaczek and Khinchine.
TEST(NetSolverTest, LongQueuesAreSolvedExactly) {
  const auto length = [](const std::string& load, const std::string& service) {
    return Solved(
               "{places: {name: q, capacity: 10000}, measures: {name: m, value: mean(q)},"
               " transitions: [{name: a, gives: {q: 1}, rate: " +
               load + "}, {name: s, takes: {q: 1}, " + service + "}]}")
        .measures[0];
  };
  EXPECT_NEAR(length("0.9", "rate: 1"), 9, 1e-8);
  EXPECT_NEAR(length("1", "rate: 1"), 5'000, 1e-6);
  EXPECT_NEAR(length("2", "rate: 1"), 9'999, 1e-6);
  EXPECT_NEAR(length("0.95", "delay: 1"), 0.95 + (0.95 * 0.95 / 0.1), 1e-6);
}

// Two parts of 1,000 states each, joined by rates that are a million times slower than the rest.
TEST(NetSolverTest, AStiffChainIsRightOrRefused) {
  const absl::StatusOr<Solution> solution = Solve(Require(NetOf(R"(
      places: [{name: a, capacity: 60}, {name: b, capacity: 60}, {name: down, capacity: 1}]
      transitions: [{name: t, rate: 1, gives: {a: 1}}, {name: u, rate: 1.2 - down, takes: {a: 1}, gives: {b: 1}},
                    {name: v, rate: 1.1, takes: {b: 1}},
                    {name: fail, rate: 1e-6, gives: {down: 1}}, {name: fix, rate: 9e-6, takes: {down: 1}}]
      measures: {name: m, value: mean(down)})")),
                                                  10'000, Unwatched);
  if (solution.ok()) {
    EXPECT_NEAR(solution->measures[0], 0.1, 1e-7);
  } else {
    EXPECT_THAT(std::string(solution.status().message()), HasSubstr("does not converge"));
  }
}

}  // namespace
}  // namespace fabtrack::petri
