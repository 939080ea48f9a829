// Discovery, against the simulated tool.

#include "clients/gem/host/discover.h"

#include <gmock/gmock.h>

#include <string>

#include "clients/gem/config/config.h"
#include "tests/clients/gem/host/session_fixture.h"
#include "tests/support/value.h"

namespace fabtrack::test {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::StartsWith;

class GemDiscoverTest : public SessionFixture {
 protected:
  absl::StatusOr<std::string> DiscoverTool() {
    StartTool();
    gem::DiscoverOptions options;
    options.name = "Etch #1";
    options.link.address = {.host = "127.0.0.1", .port = tool_->port()};
    return gem::Discover(loop_.io, loop_.clock, options);
  }
};

TEST_F(GemDiscoverTest, ItListsTheToolInAConfigurationThatCanBeRead) {
  tool_options_.quirks.id_format = secs::Format::kU2;
  catalog_.alarms.at(9).text = "two\nlines: \xFF";
  const std::string yaml = Require(DiscoverTool());
  for (const char* name : {"ChamberAPressure", "WaferID", "ChamberBStateChange", "vacuum leak"}) {
    EXPECT_THAT(yaml, HasSubstr(name));
  }
  const gem::ToolConfig tool = Require(gem::ReadConfig(yaml, "gem.yaml")).tools.at(0);
  EXPECT_EQ(tool.name, "Etch #1");
  EXPECT_EQ(tool.link.address.port, tool_->port());
  EXPECT_EQ(tool.clock, "1001");
  EXPECT_EQ(tool.id_format, secs::Format::kU2);
  EXPECT_THAT(requests_, ElementsAre("S1F13 W <L>", "S1F11 W <L>", "S1F21 W <L>", "S1F23 W <L>",
                                     StartsWith("S5F5")));
}

TEST_F(GemDiscoverTest, ItSaysWhichListIsRefused) {
  tool_options_.quirks.refusals["S1F23"] = simulator::Refusal::kUnknownFunction;
  EXPECT_THAT(Require(DiscoverTool()), HasSubstr("# Events are not listed: S1F23 got S9F5"));
}

TEST_F(GemDiscoverTest, ItLeavesAToolOffLineAndSaysSo) {
  tool_options_.quirks.control_state = simulator::ControlState::kHostOffline;
  EXPECT_THAT(DiscoverTool().status().ToString(), HasSubstr("probably off-line"));
}

}  // namespace
}  // namespace fabtrack::test
