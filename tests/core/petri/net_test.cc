// What the expressions of a net mean, and what is said of a net that cannot be studied.

#include <gmock/gmock.h>

#include <string>

#include "core/petri/simulate.h"
#include "tests/core/petri/yaml_nets.h"
#include "tests/support/value.h"

namespace fabtrack::petri {
namespace {

using test::Require;
using testing::HasSubstr;

TEST(NetTest, ExpressionsFollowC) {
  const auto value = [](const std::string& text) {
    return Solved(
               "{places: {name: p}, transitions: {name: t, rate: 1}, measures: {name: m, value: "
               "\"" +
               text + "\"}}")
        .measures[0];
  };
  EXPECT_EQ(value("1 - 2 - 3 * -4 / 8 % 1"), -0.5);
  EXPECT_EQ(value("0 || 1 && 2 < 1 == 0 ? max(1, 5, 2) + floor(-0.5) : 9"), 4);
  EXPECT_EQ(value("!prob('p' != 0) + mean(p + .5e1) * throughput(t)"), 6);
}

TEST(NetTest, EachObstacleHasItsOwnMessageWithAMarking) {
  const auto with = [](const std::string& transitions) {
    return "{places: [{name: a, tokens: 1}, {name: b}, {name: c}], transitions: [" + transitions +
           "]}";
  };
  const std::string move = "{name: t, rate: 1, takes: {a: 1}, gives: {b: 1}}";
  const std::string loop = with(move + ", {name: u, weight: 1, takes: {b: 1}, gives: {b: 1}}");
  const std::string grows = with("{name: t, rate: 1, gives: {b: 1}}");
  EXPECT_THAT(ErrorOf(with(move)), HasSubstr("deadlocks: nothing can fire in the marking {b: 1}"));
  EXPECT_THAT(ErrorOf(with(
                  move + ", {name: u, rate: 1, takes: {a: 1}, gives: {c: 1}}, {name: v, rate: 1}")),
              HasSubstr("several closed classes"));
  EXPECT_THAT(ErrorOf(loop),
              HasSubstr("without end, so time stops; one marking on their way is {b: 1}"));
  EXPECT_THAT(ErrorOf(with(move + ", {name: u, weight: 1, guard: b, gives: {c: 1}}")),
              HasSubstr("too many markings"));
  EXPECT_THAT(ErrorOf(grows), HasSubstr("over 1000 states, such as {a: 1, b: 1000}; simulate"));
  EXPECT_THAT(ErrorOf(with("{name: t, delay: 1}, {name: u, delay: 2}")),
              HasSubstr("run at once, of \"t\" and \"u\""));
  EXPECT_THAT(ErrorOf(with("{name: t, rate: 1 / b}")),
              HasSubstr("\"t\" cannot be worked out in the marking {a: 1}"));
  EXPECT_THAT(ErrorOf(with("{name: t, rate: 1 +}")),
              HasSubstr("net:1: transitions[0].rate: expected a number or a name at the end"));
  EXPECT_THAT(ErrorOf(with("{name: t, rate: '" + std::string(999, '(') + "'}")),
              HasSubstr("nested over"));

  const auto simulated = [](const std::string& text) {
    return std::string(
        Simulate(Require(NetOf(text)), {.max_firings = 1'000'000}, Unwatched).status().message());
  };
  EXPECT_THAT(simulated(with(move)), HasSubstr("deadlocks"));
  EXPECT_THAT(simulated(loop), HasSubstr("without end"));
  EXPECT_THAT(simulated(grows), HasSubstr("still drift"));
}

}  // namespace
}  // namespace fabtrack::petri
