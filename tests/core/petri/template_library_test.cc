// The templates that every model may use by name, against the closed forms of queues.

#include <gmock/gmock.h>

#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "tests/core/petri/yaml_nets.h"

namespace fabtrack::petri {
namespace {

using testing::HasSubstr;

// Three tokens that enter the block "B" again as soon as they have left it.
std::string LoopThrough(const std::string& name, const std::string& parameters) {
  return absl::StrCat(R"(
      places: {name: lots, tokens: 3}
      measures: [{name: x, value: throughput(B)}, {name: inside, value: mean(B)}]
      transitions: {name: B, ports: {in: lots, out: lots}, template: )",
                      name, ", parameters: {", parameters, "}}\n");
}

auto AreCloseTo(const Values& values) {
  return testing::Pointwise(testing::DoubleNear(1e-9), values);
}

TEST(TemplateLibraryTest, ATrackSegmentHoldsAsManyVehiclesAsItsCapacity) {
  EXPECT_THAT(Solved(LoopThrough("track_segment", "time: 4")).measures, AreCloseTo({0.25, 1}));
  EXPECT_THAT(Solved(LoopThrough("track_segment", "time: 4, cv: 1, capacity: 2")).measures,
              AreCloseTo({0.5, 2}));
}

TEST(TemplateLibraryTest, AStockerIsAsFastAsItsCranes) {
  EXPECT_THAT(Solved(LoopThrough("stocker", "time: 2, cv: 1, capacity: 9, cranes: 2")).measures,
              AreCloseTo({1, 2}));
}

TEST(TemplateLibraryTest, AStockerKeepsLotsUntilItsPortHasRoom) {
  // The crane feeds a queue with three places, the port and two shelves, as fast as it is served.
  // So it holds 0 to 3 lots equally often, and the crane works unless it is full.
  const Solution solution = Solved(R"(
      places: [{name: lots, tokens: 9}, {name: port, capacity: 1}]
      transitions: [{name: S, template: stocker, ports: {in: lots, out: port}, parameters: {capacity: 2, time: 1, cv: 1}},
                    {name: use, rate: 1, takes: {port: 1}, gives: {lots: 1}}]
      measures: [{name: x, value: throughput(S)}, {name: shelved, value: mean(S.stored)}])");
  EXPECT_THAT(solution.measures, AreCloseTo({0.75, 0.75}));
}

TEST(TemplateLibraryTest, MachinesWorkWhileTheyAreUp) {
  for (const std::string aggregate : {"0", "1"}) {
    const std::string net = LoopThrough(
        "machine_group",
        "count: 2, time: 2, cv: 1, time_to_failure: 9, repair: 1, aggregate: " + aggregate);
    EXPECT_NEAR(Solved(net).measures[0], 2 * 0.9 / 2, 1e-9);
  }
}

TEST(TemplateLibraryTest, AStepMayChangeTheTimeButNotTheSize) {
  const std::string net = R"(
      places: {name: lots}
      transitions: {name: B, template: track_segment, ports: {in: lots, out: lots}, parameters: {time: 1, cv: 1}}
      measures: {name: x, value: throughput(B)}
      work_plans:
        tokens: {place: lots, token: L.1}
        steps: [{transition: B, takes: {lots: L.1}, gives: {lots: L.2}},
                {transition: B, takes: {lots: L.2}, gives: {lots: L.1}, parameters: {time: 3}}])";
  EXPECT_NEAR(Solved(net).measures[0], 2.0 / (1 + 3), 1e-9);
  EXPECT_THAT(ErrorOf(absl::StrReplaceAll(net, {{"time: 3", "capacity: 3"}})),
              HasSubstr("\"capacity\" is the same in every step"));
}

TEST(TemplateLibraryTest, ANetsOwnTemplateComesFirst) {
  const std::string net = LoopThrough("stocker", "") + R"(
      templates: {name: stocker, ports: [in, out], places: {name: shelf, carries: true},
                  transitions: {name: pass, rate: 7, takes: {in: 1}, gives: {out: 1}}})";
  EXPECT_NEAR(Solved(net).measures[0], 7, 1e-9);
}

TEST(TemplateLibraryTest, MistakesNameTheParameter) {
  EXPECT_THAT(ErrorOf(LoopThrough("stoker", "")), HasSubstr("the library has stocker, "));
  EXPECT_THAT(ErrorOf(LoopThrough("stocker", "time: 1")),
              HasSubstr("transitions[0].parameters.capacity: parameter \"capacity\" has no value"));
  EXPECT_THAT(ErrorOf(LoopThrough("track_segment", "time: 0")),
              HasSubstr("parameters.time: give more than 0"));
  EXPECT_THAT(ErrorOf(LoopThrough("machine_group", "time: 1, repair: 2")),
              HasSubstr("parameters.repair: give it and time_to_failure, or neither"));
}

}  // namespace
}  // namespace fabtrack::petri
