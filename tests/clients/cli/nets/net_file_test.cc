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

}  // namespace
}  // namespace fabtrack::cli
