#include <string>

#include "absl/strings/str_replace.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "tests/import/support.h"

namespace fabtrack::importing {
namespace {

using testing::ElementsAre;

// "@" stands for one time, in the file and in the result.
Lines Read(const std::string& text, const std::string& map = "") {
  Lines lines = EventsOf({absl::StrReplaceAll(text, {{"@", "2024-03-04T10:00:00Z"}})}, map,
                         {.zone = absl::UTCTimeZone()});
  for (std::string& line : lines) absl::StrReplaceAll({{"2024-03-04 10:00:00", "@"}}, &line);
  return lines;
}

TEST(ColumnsTest, CommonHeadersNeedNoMap) {
  for (const char* text :
       {"Timestamp,EQP_ID,Chamber,E10 State\n@,CT1,A,UDT", "status,Equipment,time\nUDT,CT1/A,@",
        "ts,chamber,state\n@,CT1/A,UDT", "time,tool,module,old_state,new_state\n@,CT1,A,PRD,UDT",
        "Date,Time,entity,state\n2024-03-04,10:00,CT1/A,UDT",
        "Date,Time,entity,state\n2024-03-04T00:00:00,10:00,CT1/A,UDT",
        "date,timestamp,entity,state\n2024-03-03,@,CT1/A,UDT"}) {
    EXPECT_THAT(Read(text), ElementsAre("@ CT1/A UDT")) << text;
  }
}

TEST(ColumnsTest, HeadersThatCompeteAreRefusedUntilTheMapChooses) {
  const std::string text = "time,entity,status,e10_state\n@,A,running,PRD";
  EXPECT_THAT(Read(text),
              ElementsAre(Says("1.csv:1: ", "\"status\", \"e10_state\"", "columns.state")));
  EXPECT_THAT(Read(text, "columns: {state: E10_STATE}"), ElementsAre("@ A PRD"));
  EXPECT_THAT(Read(text, "columns: {ignore: status}"), ElementsAre("@ A PRD"));
}

TEST(ColumnsTest, AStartWithNoEndIsNotTakenForATransition) {
  EXPECT_THAT(Read("start,Fixed,entity,state\n@,@,A,UDT"), ElementsAre(Says("columns.end")));
}

TEST(ColumnsTest, ListsJoinTheEntityAndPickTheReason) {
  EXPECT_THAT(Read("time,Bay,No,state,Hard,Soft\n@,2,07,UDT,,bug\n@,3,,UDT,fan,bug",
                   "columns: {entity: [Bay, No], reason: [Hard, Soft]}"),
              ElementsAre("@ 2-07 UDT reason: \"bug\"", "@ 3 UDT reason: \"fan\""));
}

TEST(ColumnsTest, WithPositionsTheFirstRowIsKeptUnlessItIsAHeader) {
  for (const std::string header : {"", "Wann,Anlage,Zustand\n", "Bericht\nWann,Anlage,Zustand\n"}) {
    EXPECT_THAT(Read(header + "@,A,PRD\n@,B,SBY", "columns: {time: 1, entity: 2, state: 3}"),
                ElementsAre("@ A PRD", "@ B SBY"));
  }
}

TEST(ColumnsTest, AMissingColumnIsNamedBesideThoseThereAre) {
  EXPECT_THAT(Read("time,entity,state\n@,A,PRD", "columns: {reason: Why}"),
              ElementsAre(Says("columns.reason", "\"Why\"", "\"time\", \"entity\", \"state\"")));
}

TEST(RowsTest, ARowAboveTheHeaderIsNotTakenForATitle) {
  EXPECT_THAT(Read("A,@,PRD\nentity,time,state\nz,@,PRD"), ElementsAre(Says("above the header")));
  EXPECT_THAT(Read("Exported,@\nentity,time,state\nz,@,PRD"), ElementsAre("@ z PRD"));
}

TEST(RowsTest, AFileThatYieldsNothingIsAnError) {
  EXPECT_THAT(Read("time,entity,state\n\n"), ElementsAre(Says("no rows")));
  EXPECT_THAT(Read("time,entity,state\n@,A,X", "states: {X: skip}"),
              ElementsAre(Says("every row")));
}

TEST(RowsTest, BareDatesAreMidnightOnlyWhenTheMapSaysSo) {
  const std::string text = "date,Uhrzeit,entity,state\n2024-03-04,10:00,A,PRD";
  EXPECT_THAT(Read(text), ElementsAre(Says("time of day")));
  EXPECT_THAT(Read(text, "columns: {time: [date, Uhrzeit]}"), ElementsAre("@ A PRD"));
  EXPECT_THAT(Read(text, "time_format: '%Y-%m-%d'"), ElementsAre("2024-03-04 00:00:00 A PRD"));
  EXPECT_THAT(Read("date,time,entity,state\n2024-03-04,,A,PRD"), ElementsAre(Says("1.csv:2: ")));
}

TEST(RowsTest, DetailsReachTheEvent) {
  EXPECT_THAT(
      Read("time,entity,state,substate,cycles,unit,attempted,pm_class,label.crew,Lot\n"
           "@,A,SDT,Setup,25,W1,run,weekly,night,L7",
           "columns: {labels: Lot}\nstates: {RUN: PRD}"),
      ElementsAre("@ A SDT/Setup cycles: 25 unit: \"W1\" labels { key: \"Lot\" value: \"L7\" } "
                  "labels { key: \"crew\" value: \"night\" } pm_class: \"weekly\" "
                  "attempted: \"PRD\""));
}

TEST(RowsTest, TheMapTranslatesSkipsAndFillsInStates) {
  EXPECT_THAT(Read("time,entity,state,cycles\n@,A,Run\nnever,B,test\n@,C,\n@,D,,3\n@,E,SBY",
                   "states: {RUN: PRD, TEST: skip}\ndefault_state: UDT"),
              ElementsAre("@ A PRD", "@ C UDT", "@ D cycles: 3", "@ E SBY"));
}

TEST(RowsTest, NamesThatDifferInCaseAreOneEntityInTheOrderOfTheFile) {
  EXPECT_THAT(Read("time,entity,state\n@,b,PRD\n@,A,SBY\n@,B,UDT"),
              ElementsAre("@ A SBY", "@ b PRD", "@ b UDT"));
}

TEST(RowsTest, CyclesAreWholeNumbersThatCannotBeMisread) {
  for (const std::string cell : {"1200", "1200.0", "1200,00", "1.2e3"}) {
    EXPECT_THAT(Read("time;entity;cycles\n@;A;" + cell), ElementsAre("@ A cycles: 1200")) << cell;
  }
  for (const std::string cell : {"1,000", "1.000", "1 200", "2.5", "-1", "NaN", "inf", "n/a"}) {
    EXPECT_THAT(Read("time;entity;cycles\n@;A;" + cell), ElementsAre(Says("1.csv:2: ", cell)));
  }
}

TEST(RowsTest, EachBadRowIsNamedAndTheRestAreRead) {
  EXPECT_THAT(Read("time,entity,state\n@,,PRD\n@,A,\n,A,PRD\n@,#N/A,PRD\n@,A\n@,A,PRD"),
              ElementsAre("@ A PRD", Says(":2: ", "no entity"), Says(":3: ", "no state"),
                          Says(":4: ", "no time"), Says(":5: ", "formula"), Says(":6: ", "stops")));
}

TEST(AutomationTest, AStateColumnNeedsTheModelNamed) {
  EXPECT_THAT(Read("time,entity,state\n@,A,IDLE\n@,B,GEM idle\n@,C,E116 BUSY process\n"
                   "@,D,gem_setup_unloading\n@,E,RUN",
                   "states: {RUN: GEM EXECUTING}"),
              ElementsAre("@ A IDLE", "@ B automation { state: STATE_GEM_IDLE }",
                          "@ C automation { state: STATE_E116_BUSY task_type: 2 }",
                          "@ D automation { state: STATE_GEM_SETUP loading: true }",
                          "@ E automation { state: STATE_GEM_EXECUTING }"));
}

TEST(AutomationTest, ColumnsOfTheirOwnTakeBareNamesAndNumbers) {
  EXPECT_THAT(Read("time,entity,state,e116_state,task_type,gem_state\n@,A,ENG,Busy,4,\n@,B,,2,,\n"
                   "@,C,,,,7\n@,D,,,,9",
                   "states: {GEM 7: GEM PAUSE}"),
              ElementsAre("@ A ENG automation { state: STATE_E116_BUSY task_type: 4 }",
                          "@ B automation { state: STATE_E116_BLOCKED }",
                          "@ C automation { state: STATE_GEM_PAUSE }", "@ D GEM 9"));
}

TEST(AutomationTest, BusyWithNoWordOfItsTaskIsRefused) {
  EXPECT_THAT(Read("time,entity,e116\n@,A,BUSY"), ElementsAre(Says("1.csv:2: ", "task type")));
}

}  // namespace
}  // namespace fabtrack::importing
