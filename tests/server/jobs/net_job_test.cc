// What the job that studies a Petri net adds to the solver: the error of aggregating machines,
// failures taken from history, and sweeps. The solver itself is tested in tests/core/petri.

#include <gmock/gmock.h>

#include <iostream>
#include <string>

#include "absl/strings/str_cat.h"
#include "tests/support/daemon/test_daemon.h"
#include "tests/support/value.h"

namespace fabtrack::test {
namespace {

using testing::HasSubstr;

v1::NetResult ResultOf(const TestDaemon& daemon, const std::string& machines,
                       const std::string& more = "") {
  const v1::Job job =
      Require(daemon.Run(FromYaml<v1::Work>(absl::StrCat(R"(
    net:
      method: solve
      net:
        time_unit: 1h
        parameters: {n: 3}
        places: {name: lots, tokens: 3}
        measures: {name: x, value: throughput(M)}
        sweep: {axes: {parameter: n, values: [5, 1, 2, 3, 4]}}
        transitions: {name: M, takes: {lots: 1}, gives: {lots: 1}, machines: {count: n, process: {exponential: 2}, )",
                                                         machines, "}}\n      ", more))));
  EXPECT_EQ(job.error(), "");
  return job.result().net();
}

TEST(NetJobTest, TheErrorOfAggregatingThreeMachinesIsReported) {
  const TestDaemon daemon;
  const v1::Job job =
      Require(daemon.Run(FromYaml<v1::Work>("net:\n method: solve\n net: " + std::string(R"(
      {places: [{name: away, tokens: 6}, {name: queue}], measures: {name: x, value: throughput(M)},
       transitions: [{name: back, rate: 0.2, servers: infinite, takes: {away: 1}, gives: {queue: 1}},
                     {name: M, takes: {queue: 1}, gives: {away: 1}, machines: {count: 3, process: {exponential: 2},
                      time_to_failure: {exponential: 90}, repair: {exponential: 10}, aggregate: true}}]})"))));
  const v1::NetResult::Measure x = job.result().net().measures(0);
  // This is the machine repairman's closed form, for three servers of rate 0.45.
  EXPECT_NEAR(x.value(), 0.81101477371807, 1e-12);
  std::cout << "aggregation error: " << x.aggregation_error() << "\n";
  EXPECT_NE(x.aggregation_error(), 0);
  EXPECT_NEAR(x.aggregation_error(), 0, 0.02);
}

TEST(NetJobTest, AMachineGroupTakesItsFailuresFromHistory) {
  TestDaemon daemon;
  Require(daemon.Apply("tools: {name: T, tool_set: Etch}"));
  daemon.Send({StateEvent("00:00", "T", "PRD"), StateEvent("03:00", "T", "5300"),
               StateEvent("05:00", "T", "PRD")});
  daemon.SetNow(Time("10:00"));
  // Each of the three always has a lot, and is up for 8 hours in 10.
  const v1::NetResult result = ResultOf(daemon, "history: {tool_set: Etch, last: 1d}");
  EXPECT_NEAR(result.measures(0).value(), 3 * 0.8 / 2, 1e-12);
  EXPECT_THAT(result.notes(0), HasSubstr("fails after 8 h and is repaired in 2 h"));
}

TEST(NetJobTest, ASweepNamesTheSmallestConfigurationNearTheBest) {
  const v1::NetResult result = ResultOf(TestDaemon(), "aggregate: true", "sweep: true");
  ASSERT_EQ(result.points_size(), 5);
  EXPECT_EQ(result.points(0).measures(0).value(), 0.5);
  EXPECT_TRUE(result.points(2).chosen());
  EXPECT_EQ(result.measures(0).value(), 1.5);
}

TEST(NetJobTest, ASweepGivesTheDistributionsOfItsChoice) {
  const v1::Job job = Require(TestDaemon().Run(FromYaml<v1::Work>(R"(
    net:
      method: solve
      sweep: true
      net:
        parameters: {n: 1}
        places: {name: lots, tokens: 3}
        transitions: {name: M, template: machine_group, ports: {in: lots, out: lots},
                      parameters: {count: n, time: 2, cv: 1, time_to_failure: 8, repair: 2, aggregate: 1}}
        measures: {name: x, value: throughput(M)}
        distributions: [M]
        sweep: {axes: {parameter: n, values: [1, 2]}})")));
  const v1::NetResult& result = job.result().net();
  ASSERT_EQ(result.distributions_size(), 1);
  ASSERT_EQ(result.distributions(0).shares_size(), 1);
  EXPECT_EQ(result.distributions(0).shares(0).tokens(), 2);
  // Both machines always have a lot, and are up for 8 hours in 10.
  EXPECT_NEAR(result.measures(0).value(), 0.8, 1e-12);
  EXPECT_NEAR(result.measures(0).detailed_value(), 0.8, 1e-9);
}

}  // namespace
}  // namespace fabtrack::test
