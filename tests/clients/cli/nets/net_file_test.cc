// The readers of GreatSPN's PNPRO and PIPE's PNML. A net was read rightly if solving it gives the
// values that are known for it.

#include "clients/cli/nets/net_file.h"

#include <gmock/gmock.h>

#include <cstdlib>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "core/base/status_macros.h"
#include "core/petri/solve.h"
#include "core/petri/state_space.h"
#include "core/petri/unfold.h"
#include "server/wire/net.h"
#include "tests/support/files.h"
#include "tests/support/value.h"

namespace fabtrack::cli {
namespace {

using test::ReadFile;
using test::Require;
using testing::DoubleNear;
using testing::HasSubstr;
using testing::Pointwise;

absl::StatusOr<petri::Net> NetOf(const std::string& text, const petri::Texts& settings = {}) {
  v1::Net net;
  ASSIGN_OR_RETURN(const YamlSource source, ReadNet(text, "net", net));
  for (const auto& [name, value] : settings) (*net.mutable_parameters())[name] = value;
  absl::StatusOr<petri::Net> unfolded = petri::Unfold(server::FromWire(net));
  return unfolded.ok() ? std::move(unfolded) : source.Locate(unfolded.status());
}

petri::Solution Solved(const std::string& text, const petri::Texts& settings = {}) {
  return Require(Solve(Require(NetOf(text, settings)), petri::kDefaultMaxStates, Unwatched));
}

std::string NetErrorOf(const std::string& text) {
  const absl::StatusOr<petri::Net> net = NetOf(text);
  return std::string((net.ok() ? Solve(*net, 1'000, Unwatched).status() : net.status()).message());
}

TEST(NetFileTest, ReadsTheFilesOfGreatSpnAndPipe) {
  const char* data = std::getenv("FABTRACK_REFERENCE_DATA");
  if (data == nullptr) GTEST_SKIP() << "FABTRACK_REFERENCE_DATA is not set";
  const auto file = [&](const char* name) { return ReadFile(absl::StrCat(data, "/nets/", name)); };
  EXPECT_EQ(Solved(file("readers-writers.pnpro"), {{"K", "5"}}).tangible_states, 201);
  EXPECT_THAT(NetErrorOf(file("philosophers.4.PNPRO")),
              testing::ContainsRegex("deadlocks.*34 tangible states and 88 arcs"));

  const petri::Net net = Require(NetOf(file("simple_vanishing.xml")));
  const petri::StateSpace space = Require(Explore(net, 100, Unwatched));
  std::map<std::string, double> rates;
  space.rates.ForEach(0, [&](petri::State to, double rate) {
    petri::Marking marking;
    space.markings.Read(to, marking);
    rates[net.Describe(marking)] = rate;
  });
  EXPECT_THAT(
      (std::vector<double>{rates["{5: 1}"], rates["{6: 1}"], rates["{7: 1}"], rates["{8: 1}"]}),
      Pointwise(DoubleNear(1e-12), std::vector<double>{3.75, 3, 0.75, 0.5}));
}

TEST(NetFileTest, OtherToolsDefaultsHoldAndWhatIsUnknownIsRefusedByName) {
  const auto pnpro = [](const std::string& more) {
    return R"(<project><gspn><nodes><template name="K"/><place name="up" marking="K"/><place name="down"/>
      <transition name="fail" type="EXP" delay="0.5" guard="#down = 0 || #down >= 1"/><transition name="fix" type="EXP" nservers="Infinite"/>
      )" + more +
           R"(</nodes><edges><arc kind="INPUT" tail="up" head="fail"/><arc kind="OUTPUT" tail="fail" head="down"/>
      <arc kind="INPUT" tail="down" head="fix"/><arc kind="OUTPUT" tail="fix" head="up"/></edges></gspn>
      <measures><assignments><assignment varname="K" single-val="3"/></assignments></measures></project>)";
  };
  EXPECT_NEAR(Solved(pnpro("<text-box/>")).measures[0], 2, 1e-12);
  EXPECT_THAT(NetErrorOf(pnpro(R"(<place name="p" domain="C"/>)")),
              HasSubstr("net:3: the attribute domain of <place> is not supported"));
  EXPECT_THAT(NetErrorOf(pnpro(R"(<transition name="g" type="GEN" delay="Uniform[1,2]"/>)")),
              HasSubstr("the delay Uniform[1,2] is not supported"));
  EXPECT_THAT(NetErrorOf("<!DOCTYPE p [<!ENTITY x SYSTEM \"other.xml\">]>" + pnpro("")),
              HasSubstr("entities are not read"));

  const auto pnml = [](const std::string& count) {
    return R"(<pnml><net><definition name="r" expression="2"/><place id="q"><capacity><value>2</value></capacity></place>
      <transition id="in"><timed><value>true</value></timed></transition>
      <transition id="out"><rate><value>r</value></rate><timed><value>true</value></timed></transition>
      <arc source="in" target="q"/><arc source="q" target="out"><inscription><value>)" +
           count + "</value></inscription></arc></net></pnml>";
  };
  EXPECT_NEAR(Solved(pnml("Default,1")).measures[0], 4.0 / 7, 1e-12);
  EXPECT_THAT(NetErrorOf(pnml("Default,1,Red,1")), HasSubstr("net:4: the coloured count"));
}

TEST(NetFileTest, AParameterThatAFileDefinesTwiceIsRefused) {
  EXPECT_THAT(NetErrorOf(R"(<pnml><net><definition name="r" expression="1"/>
                         <definition name="r" expression="2"/></net></pnml>)"),
              HasSubstr(":2: \"r\" is given twice"));
}

// Five machines that fail and are repaired one at a time, with `fail` among the attributes of the
// transition that fails. Its first measure is the mean number that are up.
std::string RepairShop(const std::string& fail, const std::string& more_nodes = "",
                       const std::string& arc = "") {
  return absl::StrCat(R"(<project><gspn><nodes><place name="Up" marking="N"/><place name="Down"/>
      <constant consttype="INTEGER" name="N" value="11/2"/><constant consttype="REAL" name="r" value="1/2"/>
      <transition name="fail" type="EXP" )",
                      fail, R"(/><transition name="fix" type="EXP" nservers="1"/>)", more_nodes,
                      R"(</nodes><edges><arc head="fail" tail="Up" kind="INPUT" )", arc, R"(/>
      <arc head="Down" tail="fail" kind="OUTPUT"/><arc head="fix" tail="Down" kind="INPUT"/>
      <arc head="Up" tail="fix" kind="OUTPUT"/></edges></gspn></project>)");
}

// What the transition "fail" makes of some attributes, with all five machines up.
double FailureRate(const std::string& attributes) {
  const petri::Net net = Require(NetOf(RepairShop(attributes)));
  return IntensityOf(net.transitions[0], net.InitialMarking());
}

TEST(PnproTest, IntegersDivideAsIntegersInAGuard) {
  // From one to five machines are up, each number for a fifth of the time.
  EXPECT_NEAR(Solved(RepairShop(R"(nservers="1" guard="#Up &gt;= N/2")")).measures[0], 3, 1e-12);
}

TEST(PnproTest, ARateThatDependsOnTheMarkingHasOneServer) {
  // This is the machine repairman's closed form.
  for (const std::string servers : {"", R"(nservers="1")", R"(nservers="3")"})
    EXPECT_NEAR(Solved(RepairShop(R"(delay="0.1*#Up" )" + servers)).measures[0], 4.360478, 1e-6);
  EXPECT_EQ(FailureRate(R"(delay="r")"), 2.5);
  EXPECT_EQ(FailureRate(R"(delay="r" nservers="N/2")"), 1);
}

TEST(PnproTest, RatesMeanWhatTheyDoInGreatSpn) {
  for (const auto& [rate, value] : std::vector<std::pair<std::string, double>>{
           {"1/2", 0.5},
           {"N/2", 2.5},
           {"1/#Up", 0.2},
           {"#Up/2", 2},
           {"#Up/2.0", 2.5},
           {"#Up/2*r", 1},
           {"#Up + N/2", 7},
           {"(N+2)/2", 3},
           {"(0-#Up)/2 + 3", 1},
           {"Fract[#Up, 2]", 2},
           {"Fract[#Up, 2.0]", 2.5},
           {"Max[1, N/2]", 2},
           {"Min[9.0, N/2]", 2.5},
           {"Mod[#Up + 2, 4]", 3},
           {"Pow[2, #Up] + Pow[2, -1] + Pow[2.0, -1]", 32.5},
           {"Abs[2 - N] + Sqrt[4] + Exp[0]", 6},
           {"Floor[N/2] + Ceil[N/2] + Round[N/2]", 8},
           {"If[#Down == 0, r, 7]", 0.5},
           {"when #Down != 0 : 1; ever 4;", 4}}) {
    EXPECT_DOUBLE_EQ(FailureRate(absl::StrCat("nservers='1' delay='", rate, "'")), value) << rate;
  }
}

TEST(PnproTest, GuardsMeanWhatTheyDoInGreatSpn) {
  for (const auto& [guard, holds] :
       std::vector<std::pair<std::string, bool>>{{"!#Up == 4", true},
                                                 {"!#Up > 4 || #Down == 0", true},
                                                 {"N/2 == 2", true},
                                                 {"N/2 == 2.5", true},
                                                 {"True && False", false},
                                                 {"#Up == 5 -> #Down == 1", false},
                                                 {"#Up == 4 -> False", true},
                                                 {"#Up < 5 <-> #Down > 0", true}}) {
    const std::string escaped = absl::StrReplaceAll(guard, {{"&", "&amp;"}, {"<", "&lt;"}});
    EXPECT_EQ(FailureRate(absl::StrCat("guard='", escaped, "'")) > 0, holds) << guard;
  }
}

TEST(PnproTest, WhatCannotChangeBehaviourIsPassedOver) {
  const std::string drawn = RepairShop(
      R"(magnets="THREE_PER_SIDE" shown-as="f" height="3.0" priority="7" superposition-tags="a")",
      R"(<color-class name="C" definition="c{1..2}"/><template name="a" type="ACTION"/>)",
      R"(multiplicity-k="0.5" head-magnet="3" broken="true")");
  EXPECT_EQ(Solved(drawn).measures, Solved(RepairShop("")).measures);
}

TEST(PnproTest, AnArcsCountHasAnOlderName) {
  for (const std::string count : {R"(mult="N/2")", R"(multiplicity="N/2")"})
    EXPECT_EQ(Require(NetOf(RepairShop("", "", count))).transitions[0].takes[0].fixed, 2);
}

TEST(PnproTest, WhatCanChangeBehaviourIsRefusedByName) {
  EXPECT_THAT(NetErrorOf(RepairShop(R"(delay="Sin[1]")")),
              HasSubstr(R"(net:3: delay "Sin[1]": the function "Sin" is not supported)"));
  EXPECT_THAT(NetErrorOf(RepairShop(R"(guard="#Gone == 0")")), HasSubstr("no place \"Gone\""));
  EXPECT_THAT(NetErrorOf(RepairShop(R"(policy="age")")), HasSubstr("the attribute policy"));
  EXPECT_THAT(NetErrorOf(RepairShop("", R"(<constant name="c" domain="C" value="1"/>)")),
              HasSubstr("the attribute domain of <constant>"));
  EXPECT_THAT(NetErrorOf(RepairShop("", R"(<transition name="g" type="GEN"/>)")),
              HasSubstr("the delay 1.0 is not supported"));
}

std::vector<std::string> WarningsOfNet(const std::string& text) {
  v1::Net net;
  std::vector<std::string> warnings;
  Require(ReadNet(text, "net", net, &warnings));
  return warnings;
}

TEST(PnproTest, WhatGreatSpnsGrammarGroupsOtherwiseDrawsAWarning) {
  for (const std::string rate :
       {"r*#Up/2", "r*#Up+1", "r/#Up*2", "-1+#Up", "r-#Up+1", "1+r*#Up-1"}) {
    EXPECT_THAT(WarningsOfNet(RepairShop("delay=\"" + rate + "\"")),
                testing::ElementsAre(HasSubstr("add brackets")))
        << rate;
  }
  for (const std::string rate :
       {"(r*#Up)/2", "r*(#Up+1)", "#Up*r+1", "r*#Up*2", "r+#Up-1", "r*#Up+r", "#Up/2*r"}) {
    EXPECT_THAT(WarningsOfNet(RepairShop("delay=\"" + rate + "\"")), testing::IsEmpty()) << rate;
  }
}

TEST(PnproTest, MeasuresOfAComposedNetDrawAWarning) {
  std::string project = RepairShop("");
  project.insert(project.rfind("</project>"),
                 R"(<algebra2 name="Sync"/><measures gspn-name="Sync"/>)");
  EXPECT_THAT(WarningsOfNet(project), testing::ElementsAre(HasSubstr("measures \"Sync\"")));
}

TEST(PnproTest, AConstantFormulaKeepsItsServersWithAWarning) {
  const auto warnings_of = [](const std::string& fail) { return WarningsOfNet(RepairShop(fail)); };
  EXPECT_EQ(FailureRate(R"(delay="2*r")"), 5);
  EXPECT_THAT(warnings_of(R"(delay="2*r")"),
              testing::ElementsAre(HasSubstr("net:3: \"fail\" keeps its servers")));
  EXPECT_THAT(warnings_of(R"(delay="r")"), testing::IsEmpty());
  EXPECT_THAT(warnings_of(R"(delay="2*r" nservers="1")"), testing::IsEmpty());
}

// A place of capacity 8 whose `tokens` a timed transition takes along an arc of `weight`.
std::string PipeDrain(const std::string& tokens, const std::string& weight,
                      const std::string& in_transition = "", const std::string& in_net = "") {
  return absl::StrCat("<pnml><net>", in_net, R"(<place id="P0"><name><value>queue</value></name>
      <capacity><value>8</value></capacity><initialMarking><value>)",
                      tokens, R"(</value></initialMarking></place>
      <transition id="T0"><timed><value>true</value></timed>)",
                      in_transition, R"(</transition><arc source="P0" target="T0">
      <tagged><value>true</value></tagged><inscription><value>)",
                      weight, "</value></inscription></arc></net></pnml>");
}

// The rate of a net's one transition at the start, and the tokens that its firing leaves.
std::pair<double, int> FirstFiring(const std::string& text) {
  const petri::Net net = Require(NetOf(text));
  petri::Marking after = net.InitialMarking();
  const double rate = IntensityOf(net.transitions[0], net.InitialMarking());
  if (rate > 0) Fire(net.transitions[0], net.InitialMarking(), after);
  return {rate, after[0]};
}

TEST(PnmlTest, WeightsMeanWhatTheyDoInPipe) {
  EXPECT_EQ(FirstFiring(PipeDrain("5", "Default,#(P0)/2")), std::pair(1.0, 3));
  EXPECT_EQ(FirstFiring(PipeDrain("5", "Default,#(P0@Default)")), std::pair(1.0, 0));
  EXPECT_EQ(FirstFiring(PipeDrain("5", "Default,#(P0,Default)")), std::pair(1.0, 0));
  EXPECT_EQ(FirstFiring(PipeDrain("2", "2.5")), std::pair(0.0, 2));
  EXPECT_EQ(FirstFiring(PipeDrain("0", "#(P0)")), std::pair(0.0, 0));
  EXPECT_EQ(FirstFiring(PipeDrain("Lot,5", "Lot,2", "", R"(<token id="Lot"/>)")),
            std::pair(1.0, 3));
}

TEST(PnmlTest, RatesMeanWhatTheyDoInPipe) {
  const std::string rate = "<rate><value>#(P0)/cap(P0) + floor(1/2)</value></rate>";
  const std::string infinite = "<infiniteServer><value>true</value></infiniteServer>";
  EXPECT_EQ(FirstFiring(PipeDrain("4", "1", rate)).first, 0.5);
  EXPECT_EQ(FirstFiring(PipeDrain("4", "1", rate + infinite)).first, 2);
  EXPECT_EQ(FirstFiring(PipeDrain("4", "1", R"(<toolspecific rateDefinition="R0"/>)",
                                  R"x(<definition id="R0" name="r" expression="3*#(P0)"/>)x"))
                .first,
            12);
}

TEST(PnmlTest, WhatCanChangeBehaviourIsRefusedByName) {
  EXPECT_THAT(NetErrorOf(PipeDrain("1", "1", R"(<toolspecific externalClass="a.B"/>)")),
              HasSubstr("a transition with an externalClass is not supported"));
  EXPECT_THAT(NetErrorOf(PipeDrain("1", "#(P0,Red)")), HasSubstr("the colour \"Red\""));
}

}  // namespace
}  // namespace fabtrack::cli
