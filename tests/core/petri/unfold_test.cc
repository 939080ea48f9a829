// The unfolding of templates, work plans and machine groups into a plain net.

#include <gmock/gmock.h>

#include <algorithm>
#include <string>

#include "core/petri/graphviz.h"
#include "tests/core/petri/yaml_nets.h"
#include "tests/support/value.h"

namespace fabtrack::petri {
namespace {

using test::Require;
using testing::DoubleNear;
using testing::HasSubstr;
using testing::Pointwise;

constexpr const char* kTwoProducts = R"(
    templates:
      - {name: oven, ports: [in, out], parameters: {time: 1}, places: {name: hot, capacity: 1, carries: true},
         transitions: [{name: start, weight: 1, takes: {in: 1}, gives: {hot: 1}},
                       {name: bake, rate: 1 / time, takes: {hot: 1}, gives: {out: 1}}]}
    places: [{name: wait, capacity: 2}, {name: done}]
    transitions: [{name: come, rate: 0.3, servers: infinite, takes: {done: 1}, gives: {wait: 1}},
                  {name: O, template: oven, ports: {in: wait, out: done}}]
    measures: [{name: a, value: mean(wait.A)}, {name: all, value: mean(wait + O)}, {name: x, value: throughput(O)}]
    work_plans:
      - tokens: {place: done, token: A.2, count: 2}
        steps: [{transition: come, takes: {done: A.2}, gives: {wait: A.1}}, {transition: O, takes: {wait: A.1}, gives: {done: A.2}}]
      - tokens: {place: done, token: B.2, count: 2}
        steps: [{transition: come, takes: {done: B.2}, gives: {wait: B.1}},
                {transition: O, takes: {wait: B.1}, gives: {done: B.2}, parameters: {time: 4}}])";

TEST(ColouredNetTest, GivesTheSameAsItsNetUnfoldedByHand) {
  const Solution by_hand = Solved(R"(
    places: [{name: wa}, {name: wb}, {name: da, tokens: 2}, {name: db, tokens: 2}, {name: ha}, {name: hb},
             {name: room, tokens: 2}, {name: free, tokens: 1}]
    transitions: [{name: ca, rate: 0.3 * da, takes: {da: 1, room: 1}, gives: {wa: 1}},
                  {name: cb, rate: 0.3 * db, takes: {db: 1, room: 1}, gives: {wb: 1}},
                  {name: sa, weight: 1, takes: {wa: 1, free: 1}, gives: {ha: 1, room: 1}},
                  {name: sb, weight: 1, takes: {wb: 1, free: 1}, gives: {hb: 1, room: 1}},
                  {name: ba, rate: 1, takes: {ha: 1}, gives: {da: 1, free: 1}},
                  {name: bb, rate: 0.25, takes: {hb: 1}, gives: {db: 1, free: 1}}]
    measures: [{name: a, value: mean(wa)}, {name: all, value: mean(4 - da - db)}, {name: x, value: throughput(ba) + throughput(bb)}])");
  const Solution coloured = Solved(kTwoProducts);
  EXPECT_EQ(coloured.tangible_states, by_hand.tangible_states);
  EXPECT_THAT(coloured.measures, Pointwise(DoubleNear(1e-12), by_hand.measures));
  EXPECT_THAT(ToGraphviz(Require(NetOf(kTwoProducts))), HasSubstr("xlabel=\"O.bake.2\""));
}

TEST(ColouredNetTest, WorkPlansAreCheckedAgainstEachOtherAndTheStructure) {
  const auto error = [](const std::string& from, const std::string& to) {
    std::string text = kTwoProducts;
    return ErrorOf(text.replace(text.find(from), from.size(), to));
  };
  EXPECT_THAT(error("gives: {wait: B.1}", "gives: {wait: B.7}"),
              HasSubstr("work_plans[1].steps[0].gives: no work plan takes \"B.7\" from \"wait\""));
  EXPECT_THAT(error("takes: {wait: A.1}", "takes: {done: A.1}"),
              HasSubstr("\"O\" never takes at \"done\""));
  EXPECT_THAT(error(", gives: {done: A.2}", ""),
              HasSubstr("must say which token \"O\" gives at \"done\""));
  EXPECT_THAT(error("servers: infinite, ", ""), HasSubstr("several steps would share them"));
  EXPECT_THAT(error("{name: start, weight: 1, takes: {in: 1}, gives: {hot: 1}}",
                    "{name: s, template: oven, ports: {in: in, out: hot}}"),
              HasSubstr("nested too deep"));
}

TEST(MachineGroupTest, AggregatedMachinesAreServersSlowedByTheirFailures) {
  const Solution solution = Solved(R"(
      {places: [{name: away, tokens: 6}, {name: queue}], measures: {name: x, value: throughput(M)},
       transitions: [{name: back, rate: 0.2, servers: infinite, takes: {away: 1}, gives: {queue: 1}},
                     {name: M, takes: {queue: 1}, gives: {away: 1}, machines: {count: 3, process: {exponential: 2},
                      time_to_failure: {exponential: 90}, repair: {exponential: 10}, aggregate: true}}]})");
  // The machine repairman's closed form, for three servers of rate 0.45.
  double weight = 1;
  double all = 1;
  double served = 0;
  for (int n = 1; n <= 6; ++n) {
    weight *= 0.2 * (7 - n) / (0.45 * std::min(n, 3));
    all += weight;
    served += weight * 0.45 * std::min(n, 3);
  }
  EXPECT_NEAR(solution.measures[0], served / all, 1e-12);
}

}  // namespace
}  // namespace fabtrack::petri
