// What the tool's events and alarms become.

#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "tests/clients/gem/host/session_fixture.h"

namespace fabtrack::test {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

using GemMappingTest = SessionFixture;

TEST_F(GemMappingTest, EachOfTheFourSourcesGivesAState) {
  Connect();
  GoTo(10);
  ReportA(1, 4);
  tool_->SetVariable(13, secs::Item::Ascii("53aB"));
  Trigger(101);
  tool_->SetVariable(20, secs::Item::U1(4));
  Trigger(102);
  GoTo(20);
  ReportA(2);
  Trigger(103);
  EXPECT_THAT(States("A"), ElementsAre("E116_IDLE @0", "E116_BUSY/4 @10", "E116_BLOCKED @20"));
  EXPECT_THAT(States("B"), ElementsAre("2000 @0", "53aB @10"));
  EXPECT_THAT(States("C"), ElementsAre("GEM_IDLE @0", "GEM_EXECUTING @10", "SBY @20"));
}

TEST_F(GemMappingTest, BusyIsProductiveWithNoTaskTypeAndValuesRenumberE116) {
  Connect("", "states: [{event: 100, module: A, e116: {state: 10}, values: {0: busy, 1: idle}}]");
  GoTo(10);
  ReportA(1);
  EXPECT_THAT(States("A"), ElementsAre("E116_BUSY/2 @0", "E116_IDLE @10"));
}

TEST_F(GemMappingTest, AValueWithNoMeaningIsUntrackedUnlessItIsSkipped) {
  Connect("", "states: [{event: 102, module: C, variable: 20, values: {1: SBY, 2: skip}}]");
  for (const int value : {2, 3}) {
    GoTo(10 * value);
    tool_->SetVariable(20, secs::Item::Integer(secs::Format::kU1, value));
    Trigger(102);
  }
  EXPECT_THAT(States("C"), ElementsAre("SBY @0", "UNTRACKED @30"));
  EXPECT_THAT(Log(), HasSubstr("variable \"20\" is <U1 3>"));
}

TEST_F(GemMappingTest, CyclesOfOneInstantDoNotReplaceEachOther) {
  Connect();
  Trigger(200);
  Trigger(200);
  std::vector<int> nanos;
  for (const v1::Event& event : spool_.stored.events()) {
    if (event.cycles() == 1) nanos.push_back(event.time().nanos());
  }
  EXPECT_THAT(nanos, ElementsAre(0, 1000));
}

TEST_F(GemMappingTest, ASensorMayBeANumberOrItsText) {
  Connect();
  for (const secs::Item& value :
       {secs::Item::F4(1.5), secs::Item::Ascii(" 2.5 "), secs::Item::Ascii("n/a")}) {
    tool_->SetVariable(30, value);
    Trigger(200);
  }
  ASSERT_EQ(spool_.stored.readings_size(), 2);
  EXPECT_EQ(spool_.stored.readings(0).entity(), "T/A");
  EXPECT_EQ(spool_.stored.readings(0).sensors().at("pressure"), 1.5);
  EXPECT_EQ(spool_.stored.readings(1).sensors().at("pressure"), 2.5);
}

TEST_F(GemMappingTest, AlarmsHoldTheirEntityUntilTheLastClears) {
  Connect();
  GoTo(10);
  SetAlarm(7, true);
  SetAlarm(8, true);
  GoTo(20);
  ReportA(1);
  SetAlarm(7, false);
  GoTo(30);
  SetAlarm(8, false);
  EXPECT_THAT(States("A"),
              ElementsAre("E116_IDLE @0", "5000 Chamber A vacuum leak @10",
                          "5000 Chamber A reflected power too high @20", "E116_BUSY/2 @30"));
}

TEST_F(GemMappingTest, AnAlarmThatIsNotListedChangesNothing) {
  Connect();
  EXPECT_EQ(AskHost(R"(S5F1 W <L <B 0x82> <U4 9> <A "Low">>)"), "S5F2 <B 0x00>");
  EXPECT_THAT(States("A"), ElementsAre("E116_IDLE @0"));
}

TEST_F(GemMappingTest, AnAlarmThatIsSetAtStartUpHolds) {
  catalog_.alarms.at(7).is_set = true;
  Connect();
  EXPECT_THAT(States("A"), ElementsAre("5000 Chamber A vacuum leak @0"));
}

TEST_F(GemMappingTest, AnEntityWithOnlyAlarmsIsOtherwiseInStandby) {
  Connect("", "alarms: [{ids: 9, module: C, state: UDT}]");
  GoTo(10);
  SetAlarm(9, true);
  GoTo(20);
  SetAlarm(9, false);
  EXPECT_THAT(States("C"), ElementsAre("SBY @0", "UDT Chamber C coolant is low @10", "SBY @20"));
}

TEST_F(GemMappingTest, IdsMayBeTheNamesThatTheToolLists) {
  Connect("", R"(clock: Clock,
    states: [{event: ChamberBStateChange, module: B, arams: ChamberBARAMSState}],
    alarms: [{ids: [Chamber C coolant is low], module: B, state: UDT}])");
  GoTo(10);
  tool_->SetVariable(13, secs::Item::Ascii("1000"));
  Trigger(101);
  GoTo(20);
  SetAlarm(9, true);
  EXPECT_THAT(States("B"), ElementsAre("2000 @0", "1000 @10", "UDT Chamber C coolant is low @20"));
}

TEST_F(GemMappingTest, AWrongIdIsNamedAndTheOtherRulesWork) {
  Connect("", R"(states: [{event: Nothing, module: A, state: SBY},
    {event: 102, module: C, arams: 999}, {event: 101, module: B, arams: 13}])");
  EXPECT_THAT(Log(), HasSubstr("lists no event \"Nothing\""));
  EXPECT_THAT(Log(), HasSubstr("lacks one of the variables \"999\""));
  EXPECT_TRUE(tool_->is_enabled(101));
}

}  // namespace
}  // namespace fabtrack::test
