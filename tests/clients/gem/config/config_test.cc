#include "clients/gem/config/config.h"

#include <gmock/gmock.h>

#include <string>
#include <utility>
#include <vector>

#include "tests/support/value.h"

namespace fabtrack::gem {
namespace {

using ::testing::HasSubstr;

// The keys stand on line 5.
std::string FileWithToolKeys(const std::string& keys) {
  return "spool: s\ntools:\n  - name: T\n    connect: 127.0.0.1:5000\n    " + keys + "\n";
}

TEST(GemConfigTest, TheExampleIsReadWithTheDefaults) {
  const Config config = test::Require(ReadConfigFile(FABTRACK_SOURCE_DIR "/examples/gem/gem.yaml"));
  const ToolConfig& tool = config.tools.at(0);
  EXPECT_EQ(tool.states.at(0).entity, tool.name + "/A");
  EXPECT_EQ(tool.states.at(0).values.at("2"), "E116 BLOCKED");
  EXPECT_EQ(tool.grace, 60 * kSecond);
  EXPECT_EQ(tool.link.timeouts.t3, 45 * kSecond);
  EXPECT_FALSE(tool.answer_time || tool.delete_all_reports);
}

TEST(GemConfigTest, NumbersAndModulesHaveOneSpelling) {
  const std::string keys =
      "states: [{event: 007, module: a, state: SBY}]\n    alarms: [{ids: 1, module: A, state: "
      "UDT}]";
  const ToolConfig tool = test::Require(ReadConfig(FileWithToolKeys(keys), "f")).tools.at(0);
  EXPECT_EQ(tool.states.at(0).event, "7");
  EXPECT_EQ(tool.alarms.at(0).entity, "T/a");
}

TEST(GemConfigTest, BooleansAndHexadecimalValuesMatchTheToolsNumbers) {
  const std::string keys =
      "timezone: utc\n    states: [{event: 1, variable: 2, values: {true: PRD, 0x10: SBY}}]";
  const ToolConfig tool = test::Require(ReadConfig(FileWithToolKeys(keys), "f")).tools.at(0);
  EXPECT_EQ(tool.states.at(0).values.at("1"), "PRD");
  EXPECT_EQ(tool.states.at(0).values.at("true"), "PRD");
  EXPECT_EQ(tool.states.at(0).values.at("16"), "SBY");
}

TEST(GemConfigTest, AFaultInAToolIsGivenWithItsLineAndField) {
  const std::vector<std::pair<std::string, std::string>> faults = {
      {"device_id: 32768", "device_id: give 0 to 32767"},
      {"timezone: Mars/Olympus", "timezone: unknown zone"},
      {"encoding: runes", "encoding: unknown encoding"},
      {"id_type: F4", "id_type: give U1"},
      {"timers: {t3: 0s}", "timers.t3: give 100ms to 1d"},
      {"relay: 127.0.0.1:5000", "relay: give another address"},
      {"clock: -1", "clock: -1 does not fit U4"},
      {"states: [{event: 1, variable: 2, values: {1: PRD, 01: SBY}}]",
       "states[0].values: the value \"1\" has two meanings"},
      {"states: [{event: 1}]", "states[0].state: give e116, arams, variable or state"},
      {"states: [{state: SBY}]", "states[0].event: give a number"},
      {"states: [{event: 1, state: RESTING}]", "states[0].state: \"RESTING\" is no state"},
      {"states: [{event: 1, variable: 2}]", "states[0].values: say what"},
      {"states: [{event: 1, variable: 2, values: {1: GEM X}}]", "states[0].values[1]: \"GEM X\""},
      {"cycles: [{event: 1}, {event: 01}]", "cycles[1]: an earlier entry"},
      {"cycles: [{event: 1, module: T/A}]", "cycles[0].module: give the module's name alone"},
      {"readings: [{event: 1}]", "readings[0].sensors: give at least one"},
      {"alarms: [{ids: [1], state: \"0000\"}]", "alarms[0].state: \"0000\" is no state"},
  };
  for (const auto& [keys, message] : faults) {
    EXPECT_THAT(ReadConfig(FileWithToolKeys(keys), "f").status().ToString(),
                HasSubstr("f:5: tools[0]." + message));
  }
}

TEST(GemConfigTest, ToolsShareNoNameOrAddress) {
  EXPECT_THAT(ReadConfig(FileWithToolKeys("\n  - {name: t, connect: 'localhost:1'}"), "f")
                  .status()
                  .ToString(),
              HasSubstr("tools[1].name: the tool \"T\" has it already"));
  EXPECT_THAT(ReadConfig(FileWithToolKeys("\n  - {name: U, listen: '127.0.0.1:5000'}"), "f")
                  .status()
                  .ToString(),
              HasSubstr("tools[1].listen: the tool \"T\" has it already"));
}

TEST(GemConfigTest, ASpoolAndAToolAreRequired) {
  EXPECT_THAT(ReadConfig("tools:", "f").status().ToString(), HasSubstr("f: spool: give a folder"));
  EXPECT_THAT(ReadConfig("spool: s", "f").status().ToString(),
              HasSubstr("f: tools: give at least"));
}

}  // namespace
}  // namespace fabtrack::gem
