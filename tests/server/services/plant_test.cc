#include <gmock/gmock.h>

#include "tests/support/daemon/test_daemon.h"

namespace fabtrack::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;
using testing::StartsWith;

constexpr const char* kOneChamber =
    "tools: {name: CT, modules: [{name: A}], process_sets: {name: P, steps: [A]}}\n";
constexpr const char* kTwoChambers =
    "tools: {name: CT, modules: [{name: A}, {name: B}], process_sets: {name: P, steps: [[A, "
    "B]]}}\n";

std::vector<std::string> Changes(const TestDaemon& daemon, const std::string& yaml) {
  const v1::ApplyPlantResponse response = Require(daemon.Apply(yaml));
  std::vector<std::string> changes;
  for (const v1::PlantChange& change : response.changes()) changes.push_back(change.description());
  return changes;
}

TEST(PlantTest, AMalformedPlantIsRefusedWholeWithItsPlace) {
  const TestDaemon daemon;
  const std::string good = "tools:\n- name: OK\n- ";
  const std::string modules = good + "{name: T, modules: [{name: A}, {name: B}], ";
  const std::vector<std::pair<std::string, std::string>> cases = {
      {modules + "key_group: [A, Z]}", "tools[1].key_group[1]: unknown module \"Z\""},
      {modules + "process_sets: {name: P, steps: [A, []]}}",
       "tools[1].process_sets[0].steps[1]: the step is empty"},
      {modules + "process_sets: {name: P, steps: [[A, a]]}}",
       "tools[1].process_sets[0].steps[0]: module \"a\" is repeated"},
      {modules + "process_sets: {name: P}}", "tools[1].process_sets[0].steps: "},
      {modules + "process_sets: {name: b, steps: A}}",
       "tools[1].process_sets[0].name: \"b\" repeats modules[1].name"},
      {good + "{name: T, modules: [{name: A}, {name: A}]}", "tools[1].modules[1].name: "},
      {good + "name: ok", "tools[1].name: \"ok\" repeats tools[0].name"},
      {good + "name: A/B", "tools[1].name: "},
      {good + "tool_set: Etch", "tools[1].name: a name is required"},
      {"timezone: Mars/Olympus", "timezone: unknown zone"},
      {"timezone: ../zoneinfo/UTC", "timezone: unknown zone"},
      {"timezone: /usr/share/zoneinfo/UTC", "timezone: unknown zone"},
  };
  for (const auto& [yaml, message] : cases) {
    const absl::Status status = daemon.Apply(yaml).status();
    EXPECT_TRUE(absl::IsInvalidArgument(status)) << yaml;
    EXPECT_THAT(std::string(status.message()), StartsWith(message));
  }
  EXPECT_EQ(Require(daemon.client().Call<v1::GetPlantResponse>(v1::GetPlantRequest())).revision(),
            0);
}

TEST(PlantTest, ApplyingSaysWhatChangesAndTwiceChangesNothing) {
  const TestDaemon daemon;
  EXPECT_THAT(Changes(daemon, kOneChamber),
              ElementsAre("adds the tool, with 1 module and 1 process set"));
  EXPECT_THAT(Changes(daemon, kOneChamber), IsEmpty());
  EXPECT_THAT(Changes(daemon, kTwoChambers),
              ElementsAre("adds module B (processing)", "changes process set P from A to A|B"));
  EXPECT_THAT(Changes(daemon, kTwoChambers), IsEmpty());
}

TEST(PlantTest, AFirstDefinitionMapsTheEventsThatCameBeforeIt) {
  const TestDaemon daemon;
  daemon.Send({StateEvent("01:00", "ct/a", "PRD"), StateEvent("02:00", "ct/a", "5300"),
               StateEvent("01:00", "CT/P", "OPT"), StateEvent("01:30", "CT", "ENG")});
  EXPECT_THAT(daemon.History("CT/P"), ElementsAre("01:00- 2000"));
  Require(daemon.Apply(kOneChamber));
  EXPECT_THAT(daemon.History("CT"), ElementsAre("01:00-02:00 1000", "02:00- 5300 <CT/A"));
  const v1::Report report = daemon.Report("CT", Between("01:00", "03:00"));
  ASSERT_EQ(report.warnings_size(), 1);
  EXPECT_EQ(report.warnings(0).kind(), v1::Warning::KIND_IGNORED_STATES);
}

TEST(PlantTest, AChangeRulesFromNowAndOldDefinitionsKeepTheirTime) {
  TestDaemon daemon;
  Require(daemon.Apply(kOneChamber));
  daemon.Send({StateEvent("01:00", "CT/A", "5300"), StateEvent("01:00", "CT/B", "SBY")});
  daemon.SetNow(Time("05:00"));
  Require(daemon.Apply(kTwoChambers));
  daemon.SetNow(Time("06:00"));
  EXPECT_THAT(daemon.History("CT"), ElementsAre("01:00-05:00 5300 <CT/A", "05:00- 2000"));

  const auto backdated = Require(
      daemon.Apply("effective_from: 2024-03-04T03:00:00Z\ntools: {name: CT, modules: {name: B}}"));
  EXPECT_EQ(backdated.changes(0).effective_until().seconds(), Time("05:00").seconds());
  daemon.Restart();
  EXPECT_THAT(daemon.History("CT/P"), ElementsAre("01:00-03:00 5300 <CT/A", "05:00- 2000"));
  EXPECT_EQ(daemon.Report("CT", Between("00:00", "06:00")).quantities().module_down_hours(), 2 + 1);
}

TEST(PlantTest, ToolsThatAPlantLeavesOutStayAndAreListedInPages) {
  const TestDaemon daemon;
  Require(daemon.Apply("timezone: Asia/Taipei\ntools: [{name: c}, {name: B, tool_set: Etch}]"));
  Require(daemon.Apply("tools: {name: a}"));
  v1::GetPlantRequest request;
  request.set_page_size(2);
  const auto first = Require(daemon.client().Call<v1::GetPlantResponse>(request));
  request.set_page_token(first.next_page_token());
  const auto second = Require(daemon.client().Call<v1::GetPlantResponse>(request));
  EXPECT_EQ(first.plant().ShortDebugString(),
            R"(timezone: "Asia/Taipei" strict_names: false tools { name: "a" } )"
            R"(tools { name: "B" tool_set: "Etch" })");
  EXPECT_EQ(second.plant().tools(0).name(), "c");
  EXPECT_EQ(second.next_page_token(), "");
}

}  // namespace
}  // namespace fabtrack::test
