// Petri nets, from their files to their measures.

#include <gmock/gmock.h>

#include <cmath>
#include <cstdlib>
#include <iostream>

#include "absl/strings/str_cat.h"
#include "clients/cli/nets/net_file.h"
#include "core/base/status_macros.h"
#include "core/petri/graphviz.h"
#include "core/petri/simulate.h"
#include "core/petri/solve.h"
#include "core/petri/state_space.h"
#include "core/petri/unfold.h"
#include "server/wire/net.h"
#include "tests/support/daemon/test_daemon.h"
#include "tests/support/value.h"

namespace fabtrack::test {
namespace {

using testing::DoubleNear;
using testing::HasSubstr;
using testing::Pointwise;
using Values = std::vector<double>;

absl::StatusOr<petri::Net> NetOf(const std::string& text,
                                 const std::map<std::string, std::string>& settings = {}) {
  v1::Net net;
  ASSIGN_OR_RETURN(const YamlSource source, cli::ReadNet(text, "net", net));
  for (const auto& [name, value] : settings) (*net.mutable_parameters())[name] = value;
  absl::StatusOr<petri::Net> unfolded = petri::Unfold(server::FromWire(net));
  return unfolded.ok() ? std::move(unfolded) : source.Locate(unfolded.status());
}

std::string ExampleNet(const std::string& name) {
  return ReadFile(FABTRACK_SOURCE_DIR "/examples/nets/" + name + ".yaml");
}

petri::Solution Solved(const std::string& text,
                       const std::map<std::string, std::string>& settings = {}) {
  return Require(Solve(Require(NetOf(text, settings)), petri::kDefaultMaxStates, Unwatched));
}

std::string ErrorOf(const std::string& text) {
  const absl::StatusOr<petri::Net> net = NetOf(text);
  return std::string((net.ok() ? Solve(*net, 1'000, Unwatched).status() : net.status()).message());
}

TEST(NetTest, MeetsThePublishedCountsAndMeasures) {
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
    const petri::Solution solution = Solved(ExampleNet(each.net), {{"N", each.n}});
    EXPECT_EQ(solution.tangible_states, each.states);
    EXPECT_EQ(solution.arcs, each.arcs);
    EXPECT_NEAR(solution.measures[0], each.measure, 1e-8);
    EXPECT_LT(solution.residual, 1e-9);
  }
  EXPECT_THAT(Solved(ExampleNet("md1k")).measures,
              Pointwise(DoubleNear(1e-9), Values{0.1579257075, 0.0643618972, 2.1247004612}));
}

TEST(NetTest, ReadsTheFilesOfGreatSpnAndPipe) {
  const char* data = std::getenv("FABTRACK_REFERENCE_DATA");
  if (data == nullptr) GTEST_SKIP() << "FABTRACK_REFERENCE_DATA is not set";
  const auto file = [&](const char* name) { return ReadFile(absl::StrCat(data, "/nets/", name)); };
  EXPECT_EQ(Solved(file("readers-writers.pnpro"), {{"K", "5"}}).tangible_states, 201);
  EXPECT_THAT(ErrorOf(file("philosophers.4.PNPRO")),
              testing::ContainsRegex("deadlocks.*34 tangible states and 88 arcs"));

  const petri::Net net = Require(NetOf(file("simple_vanishing.xml")));
  const petri::StateSpace space = Require(Explore(net, 100, Unwatched));
  std::map<std::string, double> rates;
  space.rates.ForEach(0, [&](petri::State to, double rate) {
    petri::Marking marking;
    space.markings.Read(to, marking);
    rates[net.Describe(marking)] = rate;
  });
  EXPECT_THAT((Values{rates["{5: 1}"], rates["{6: 1}"], rates["{7: 1}"], rates["{8: 1}"]}),
              Pointwise(DoubleNear(1e-12), Values{3.75, 3, 0.75, 0.5}));
}

TEST(NetTest, OtherToolsDefaultsHoldAndWhatIsUnknownIsRefusedByName) {
  const auto pnpro = [](const std::string& more) {
    return R"(<project><gspn><nodes><template name="K"/><place name="up" marking="K"/><place name="down"/>
      <transition name="fail" type="EXP" delay="0.5" guard="#down = 0 || #down >= 1"/><transition name="fix" type="EXP" nservers="Infinite"/>
      )" + more +
           R"(</nodes><edges><arc kind="INPUT" tail="up" head="fail"/><arc kind="OUTPUT" tail="fail" head="down"/>
      <arc kind="INPUT" tail="down" head="fix"/><arc kind="OUTPUT" tail="fix" head="up"/></edges></gspn>
      <measures><assignments><assignment varname="K" single-val="3"/></assignments></measures></project>)";
  };
  EXPECT_NEAR(Solved(pnpro("<text-box/>")).measures[0], 2, 1e-12);
  EXPECT_THAT(ErrorOf(pnpro(R"(<place name="p" domain="C"/>)")),
              HasSubstr("net:3: the attribute domain of <place> is not supported"));
  EXPECT_THAT(ErrorOf(pnpro(R"(<transition name="g" type="GEN" delay="Uniform[1,2]"/>)")),
              HasSubstr("the delay Uniform[1,2] is not supported"));
  EXPECT_THAT(ErrorOf("<!DOCTYPE p [<!ENTITY x SYSTEM \"other.xml\">]>" + pnpro("")),
              HasSubstr("entities are not read"));

  const auto pnml = [](const std::string& count) {
    return R"(<pnml><net><definition name="r" expression="2"/><place id="q"><capacity><value>2</value></capacity></place>
      <transition id="in"><timed><value>true</value></timed></transition>
      <transition id="out"><rate><value>r</value></rate><timed><value>true</value></timed></transition>
      <arc source="in" target="q"/><arc source="q" target="out"><inscription><value>)" +
           count + "</value></inscription></arc></net></pnml>";
  };
  EXPECT_NEAR(Solved(pnml("Default,1")).measures[0], 4.0 / 7, 1e-12);
  EXPECT_THAT(ErrorOf(pnml("Default,1,Red,1")), HasSubstr("net:4: the coloured count"));
}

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

// A queue with no bound has the mean length of Pollaczek and Khinchine, which needs only two
// moments.
TEST(NetTest, EveryKindOfDelayGivesTheMeanOfItsQueue) {
  for (const auto& [delay, second_moment] : std::map<std::string, double>{
           {"1", 1},
           {"{uniform: {min: 0.5, max: 1.5}}", 13.0 / 12},
           {"{triangular: {min: 0, mode: 1, max: 2}}", 7.0 / 6},
           {"{erlang: {phases: 3, mean: 1}}", 4.0 / 3},
           {"{gamma: {mean: 1, cv: 1.2}}", 2.44},
           {"{truncated_exponential: {rate: 1, max: 60}}", 2},
           {"{discrete: [{value: 0}, {value: 1.5, weight: 2}]}", 1.5},
           {"{expolynomial: [{to: 1.5, terms: {coefficient: 8 / 9, power: 1}}]}", 9.0 / 8}}) {
    const petri::Solution solution = Solved(absl::StrCat(R"(
        {places: {name: q, capacity: 70}, measures: [{name: n, value: mean(q)}, {name: x, value: throughput(serve)}],
         transitions: [{name: come, rate: 0.4, gives: {q: 1}}, {name: serve, takes: {q: 1}, delay: )",
                                                         delay, "}]}"));
    EXPECT_THAT(solution.measures,
                Pointwise(DoubleNear(1e-7), Values{0.4 + (0.16 * second_moment / 1.2), 0.4}))
        << delay;
  }
}

// A job of length 2 starts over at each shock, which passes through a vanishing marking; then a
// pause of 1.
constexpr const char* kRestarts = R"(
    places: [{name: work, tokens: 1}, {name: hit}, {name: pause}]
    transitions: [{name: finish, delay: 2, takes: {work: 1}, gives: {pause: 1}},
                  {name: shock, rate: 0.5, takes: {work: 1}, gives: {hit: 1}},
                  {name: dither, weight: 3, takes: {hit: 1}, gives: {hit: 1}},
                  {name: again, weight: 1, takes: {hit: 1}, gives: {work: 1}},
                  {name: resume, rate: 1, takes: {pause: 1}, gives: {work: 1}}]
    measures: [{name: done, value: throughput(finish)}, {name: ratio, value: throughput(dither) / mean(work)}])";

TEST(NetTest, ATimerIsLostInAVanishingMarkingAndImmediatesAreCounted) {
  EXPECT_THAT(Solved(kRestarts).measures,
              Pointwise(DoubleNear(1e-10), Values{1 / (1 + (2 * std::expm1(1))), 1.5}));
}

TEST(NetTest, IntervalsCoverTheExactValuesAtAboutTheirRate) {
  constexpr int kSeeds = 100;
  for (const auto& [text, settings] : std::vector<std::pair<std::string, petri::Texts>>{
           {ExampleNet("kanban"), {{"N", "1"}}}, {ExampleNet("md1k"), {}}, {kRestarts, {}}}) {
    const petri::Net net = Require(NetOf(text, settings));
    const Values exact = Solved(text, settings).measures;
    double covered = 0;
    for (uint64_t seed = 0; seed < kSeeds; ++seed) {
      const petri::Estimates found =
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

TEST(NetTest, SimulationTakesManyTimersAndDropsTheTransient) {
  // Whatever the delay, the mean in an infinite server is the rate times it. The start is far from
  // that.
  const petri::Net net = Require(NetOf(R"(
      {places: [{name: q}, {name: backlog, tokens: 20000}], measures: {name: n, value: mean(q + backlog)},
       transitions: [{name: come, rate: 2, gives: {q: 1}}, {name: drain, rate: 1, takes: {backlog: 1}},
                     {name: go, delay: {uniform: {min: 1, max: 5}}, servers: infinite, takes: {q: 1}}]})"));
  const petri::Estimates found = Require(Simulate(net, {}, Unwatched));
  EXPECT_NEAR(found.measures[0].value().mean, 6, 0.05);
  EXPECT_GT(found.transient, 20'000);
}

// M/M/1/K: the length is geometric, or at a load of 1 uniform. M/D/1: Pollaczek and Khinchine.
TEST(NetTest, LongQueuesAreSolvedExactly) {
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

TEST(NetTest, FixedDelaysThatTieWinEquallyOften) {
  const petri::Net net = Require(NetOf(R"(
      places: [{name: a, tokens: 1}, {name: b}]
      transitions: [{name: x, delay: 1, takes: {a: 1}, gives: {b: 1}},
                    {name: y, delay: 1, takes: {a: 1}, gives: {b: 1}},
                    {name: back, rate: 1, takes: {b: 1}, gives: {a: 1}}]
      measures: {name: m, value: throughput(y)})"));
  EXPECT_NEAR(Require(Simulate(net, {}, Unwatched)).measures[0].value().mean, 0.25, 0.01);
}

TEST(NetTest, TheIntervalOfANetWithNoChanceInItCoversTheTruth) {
  for (const int delay : {2, 3, 7}) {
    const petri::Net net = Require(NetOf(R"(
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

TEST(NetTest, AParameterThatAFileDefinesTwiceIsRefused) {
  EXPECT_THAT(ErrorOf(R"(<pnml><net><definition name="r" expression="1"/>
                         <definition name="r" expression="2"/></net></pnml>)"),
              HasSubstr(":2: \"r\" is given twice"));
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

// Two parts of 1,000 states each, joined by rates that are a million times slower than the rest.
TEST(NetTest, AStiffChainIsRightOrRefused) {
  const absl::StatusOr<petri::Solution> solution = Solve(Require(NetOf(R"(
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
  const petri::Solution by_hand = Solved(R"(
    places: [{name: wa}, {name: wb}, {name: da, tokens: 2}, {name: db, tokens: 2}, {name: ha}, {name: hb},
             {name: room, tokens: 2}, {name: free, tokens: 1}]
    transitions: [{name: ca, rate: 0.3 * da, takes: {da: 1, room: 1}, gives: {wa: 1}},
                  {name: cb, rate: 0.3 * db, takes: {db: 1, room: 1}, gives: {wb: 1}},
                  {name: sa, weight: 1, takes: {wa: 1, free: 1}, gives: {ha: 1, room: 1}},
                  {name: sb, weight: 1, takes: {wb: 1, free: 1}, gives: {hb: 1, room: 1}},
                  {name: ba, rate: 1, takes: {ha: 1}, gives: {da: 1, free: 1}},
                  {name: bb, rate: 0.25, takes: {hb: 1}, gives: {db: 1, free: 1}}]
    measures: [{name: a, value: mean(wa)}, {name: all, value: mean(4 - da - db)}, {name: x, value: throughput(ba) + throughput(bb)}])");
  const petri::Solution coloured = Solved(kTwoProducts);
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

TEST(MachineGroupTest, TheErrorOfAggregatingThreeMachinesIsReported) {
  const TestDaemon daemon;
  const v1::Job job =
      Require(daemon.Run(FromYaml<v1::Work>("net:\n method: solve\n net: " + std::string(R"(
      {places: [{name: away, tokens: 6}, {name: queue}], measures: {name: x, value: throughput(M)},
       transitions: [{name: back, rate: 0.2, servers: infinite, takes: {away: 1}, gives: {queue: 1}},
                     {name: M, takes: {queue: 1}, gives: {away: 1}, machines: {count: 3, process: {exponential: 2},
                      time_to_failure: {exponential: 90}, repair: {exponential: 10}, aggregate: true}}]})"))));
  // The machine repairman's closed form, for three servers of rate 0.45.
  double weight = 1;
  double all = 1;
  double served = 0;
  for (int n = 1; n <= 6; ++n) {
    weight *= 0.2 * (7 - n) / (0.45 * std::min(n, 3));
    all += weight;
    served += weight * 0.45 * std::min(n, 3);
  }
  const v1::NetResult::Measure x = job.result().net().measures(0);
  EXPECT_NEAR(x.value(), served / all, 1e-12);
  std::cout << "aggregation error: " << x.aggregation_error() << "\n";
  EXPECT_NE(x.aggregation_error(), 0);
  EXPECT_NEAR(x.aggregation_error(), 0, 0.02);
}

TEST(MachineGroupTest, TakesItsFailuresFromHistory) {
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

TEST(MachineGroupTest, ASweepNamesTheSmallestConfigurationNearTheBest) {
  const v1::NetResult result = ResultOf(TestDaemon(), "aggregate: true", "sweep: true");
  ASSERT_EQ(result.points_size(), 5);
  EXPECT_EQ(result.points(0).measures(0).value(), 0.5);
  EXPECT_TRUE(result.points(2).chosen());
  EXPECT_EQ(result.measures(0).value(), 1.5);
}

}  // namespace
}  // namespace fabtrack::test
