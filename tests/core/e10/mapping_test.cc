#include "core/e10/mapping.h"

#include <gmock/gmock.h>

#include "absl/strings/str_split.h"

namespace fabtrack::e10 {
namespace {

using enum BasicState;

// A support module, then one of two chambers.
ProcessSet HandlerThenEitherChamber() {
  return {.steps = {{0}, {1, 2}}, .modules = {0, 1, 2}, .processing_modules = {1, 2}};
}

std::vector<StateCode> Codes(const std::string& states) {
  std::vector<StateCode> codes;
  for (const absl::string_view word : absl::StrSplit(states, ' ')) {
    codes.push_back(ParseState(word).value());
  }
  return codes;
}

BasicState Map(const std::string& states, Schedule schedule = Schedule::kScheduled) {
  return MapProcessSet(HandlerThenEitherChamber(), schedule, Codes(states));
}

std::string DownCode(const std::string& states) {
  const ProcessSet set = HandlerThenEitherChamber();
  PartSet culprits;
  AddCulprits(set, Codes(states), culprits);
  return ToString(MapDownSubstate(Map(states), set.modules, culprits, Codes(states)));
}

TEST(ProcessSetTest, IsNonscheduledIfToldSoOrUntoldAndBlockedByIt) {
  EXPECT_EQ(Map("SBY PRD PRD", Schedule::kNonscheduled), kNst);
  EXPECT_EQ(Map("SBY NST NST", Schedule::kUntold), kNst);
  EXPECT_EQ(Map("SBY NST SBY", Schedule::kUntold), kSby);
  EXPECT_EQ(Map("SBY NST NST"), kSby);
}

TEST(ProcessSetTest, IsProductiveOnlyThroughAProcessingModule) {
  EXPECT_EQ(Map("UDT PRD UDT"), kPrd);
  EXPECT_EQ(Map("PRD SBY SBY"), kSby);
}

TEST(ProcessSetTest, IsDownOnlyWhenEveryAlternativeOfAStepIs) {
  EXPECT_EQ(Map("SBY UDT SBY"), kSby);
  EXPECT_EQ(Map("SBY UDT NST"), kSby);
  EXPECT_EQ(Map("SBY UDT UNTRACKED"), kSby);
  EXPECT_EQ(Map("SBY UDT ENG"), kEng);
  EXPECT_EQ(Map("SDT UDT UDT"), kUdt);
  EXPECT_EQ(Map("SDT SDT UDT"), kSdt);
  EXPECT_EQ(Map("ENG SDT UDT"), kUdt);
}

TEST(ProcessSetTest, IsInDelayOnlyIfAllItsModulesInThatStateAre) {
  EXPECT_EQ(DownCode("5200 4300 SBY"), "5200");
  EXPECT_EQ(DownCode("5200 5100 SBY"), "5100");
  EXPECT_EQ(DownCode("5200 5300 SBY"), "5800");
}

TEST(ProcessSetTest, TakesTheSubstateThatItsCulpritsShare) {
  EXPECT_EQ(DownCode("5600 5300 SBY"), "5600");
  EXPECT_EQ(DownCode("5100 53ab 53cd"), "5300");
  EXPECT_EQ(DownCode("SBY 5300 5700"), "5800");
  EXPECT_EQ(DownCode("4000 SBY SBY"), "4800");
}

TEST(ClusterToolTest, LooksOnlyAtItsScheduledProcessSets) {
  EXPECT_EQ(MapClusterTool({kNst, kNst}), kNst);
  EXPECT_EQ(MapClusterTool({kUdt, kPrd}), kPrd);
  EXPECT_EQ(MapClusterTool({kSdt, kNst}), kSdt);
  EXPECT_EQ(MapClusterTool({kSdt, kUdt}), kUdt);
  EXPECT_EQ(MapClusterTool({kEng, kUdt}), kEng);
  EXPECT_EQ(MapClusterTool({kSby, kUdt}), kSby);
}

}  // namespace
}  // namespace fabtrack::e10
