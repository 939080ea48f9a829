#include <algorithm>
#include <map>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "tests/import/support.h"

namespace fabtrack::importing {
namespace {

using testing::ElementsAre;

// Reads a log of the stops of "A". "@" stands for "2025-03-", in the file and in the result, and a
// state that is only assumed has a "?".
Lines ReadStops(const std::string& text, const std::string& map = "",
                const char* zone_name = "UTC") {
  absl::TimeZone zone;
  EXPECT_TRUE(absl::LoadTimeZone(zone_name, &zone));
  Lines lines = EventsOf({absl::StrReplaceAll(text, {{"@", "2025-03-"}})},
                         "default_state: UDT\nbetween: PRD\n" + map, {.zone = zone, .entity = "A"});
  for (std::string& line : lines) {
    absl::StrReplaceAll(
        {{"2025-03-", "@"}, {":00 A ", " "}, {" A ", " "}, {" fallback: true", "?"}}, &line);
  }
  return lines;
}

TEST(LengthsTest, TheCellTheHeaderOrTheMapGivesTheUnit) {
  const auto ninety_minutes = ElementsAre("@13 08:00 UDT", "@13 09:30 PRD?");
  const std::multimap<std::string, std::string> cells_by_header = {{"Minutes", "90"},
                                                                   {"Downtime (h)", "1,5"},
                                                                   {"duration_s", "5400"},
                                                                   {"DurationInHours", "1.500"},
                                                                   {"Duration", "1:30"},
                                                                   {"Duration", "01:30:00"},
                                                                   {"Minutes", "1.5 hours"},
                                                                   {"Duration", "1h 30m"},
                                                                   {"Duration", "1h30"},
                                                                   {"Duration (m:ss)", "90:00"},
                                                                   {"Duration", "PT1H30M"},
                                                                   {"Duration", "0.01:30:00"},
                                                                   {"Duration (min:sec)", "90:00"},
                                                                   {"Duration (mm:ss)", "90:00"},
                                                                   {"Duration", "0 days 01:30:00"}};
  for (const auto& [header, cell] : cells_by_header) {
    for (const char* start : {"Start", "Timestamp"}) {
      EXPECT_THAT(ReadStops(absl::StrCat(start, ";", header, ";Note\n@13 08:00;", cell, ";")),
                  ninety_minutes)
          << header << " " << cell;
    }
  }
  EXPECT_THAT(
      ReadStops("Start,Dauer\n@13 08:00,90", "columns: {duration: Dauer}\nduration_unit: min"),
      ninety_minutes);
  EXPECT_THAT(ReadStops("When,Minutes\n@13 08:00,90", "columns: {time: When}"), ninety_minutes);
}

TEST(LengthsTest, ALengthThatCouldBeMisreadIsRefused) {
  EXPECT_THAT(ReadStops("Start,Duration\n@13 08:00,90"),
              ElementsAre(Says(":2: ", "\"90\"", "duration_unit")));
  EXPECT_THAT(ReadStops("Start,Minutes\n@13 08:00,90", "duration_unit: h"),
              ElementsAre(Says("another unit")));
  for (const std::string cell : {"1.440", "1,440", "-5", "soon", "5 parsecs", "99999999999"}) {
    EXPECT_THAT(ReadStops("Start;Minutes;Note\n@13 08:00;" + cell + ";"),
                ElementsAre(Says(":2: the length \"" + cell)));
  }
}

TEST(LengthsTest, AdviceOnABareNumberFitsWhatItMayBe) {
  EXPECT_THAT(ReadStops("Start,Duration\n@13 08:00,0.0625"), ElementsAre(Says("write `d`")));
  EXPECT_THAT(ReadStops("Start,Duration\n@13 08:00,0.0625", "duration_unit: d"),
              ElementsAre("@13 08:00 UDT", "@13 09:30 PRD?"));
  EXPECT_THAT(ReadStops("Start,Downtime (h:mm)\n@13 08:00,1.30"),
              ElementsAre(Says("\"1.30\" has no colon")));
  EXPECT_THAT(ReadStops("Start;Minutes;Note\n@13 08:00;2,5;\n@14 08:00;2.5;"),
              testing::Contains(Says("\"2,5\"", "decimal mark of")));
}

TEST(LengthsTest, SecondsWithAMarkBesideWholeOnesMayBeThousands) {
  EXPECT_THAT(ReadStops("Start;Seconds;Note\n@13 08:00;900;\n@14 08:00;3.600;"),
              testing::Contains(Says(":3: ", "thousands")));
  EXPECT_THAT(ReadStops("Start;Seconds;Note\n@13 08:00;60.000;"),
              ElementsAre("@13 08:00 UDT", "@13 08:01 PRD?"));
}

TEST(LengthsTest, AHistoryWithNoLengthsOfStatesStaysAHistory) {
  EXPECT_THAT(ReadStops("time,state,Downtime\n@13 08:00,UDT,\n@13 09:00,SBY,no"),
              ElementsAre("@13 08:00 UDT", "@13 09:00 SBY"));
  EXPECT_THAT(ReadStops("time,state,cycles,duration_s\n@13 08:00,SBY,,5\n@13 09:00,,25,60"),
              ElementsAre("@13 08:00 SBY", Says("@13 09:00", "cycles: 25")));
}

TEST(LengthsTest, ALengthIsElapsedTimeWhenClocksChange) {
  EXPECT_THAT(ReadStops("Start,Hours\n@30 01:00,2", "", "Europe/Berlin"),
              ElementsAre("@30 00:00 UDT", "@30 02:00 PRD?"));
}

TEST(LengthsTest, StopsThatCouldNeverEndAreRefusedWithAdviceThatCanWork) {
  for (const std::string start : {"Start", "Timestamp"}) {
    EXPECT_THAT(
        ReadStops(start + ",Dauer\n@13 08:00,90"),
        ElementsAre(testing::AllOf(Says("columns.duration"), testing::Not(Says("columns.time")))));
  }
}

TEST(TwoClocksTest, AnEndBeforeItsStartIsOnTheNextDay) {
  for (const std::string end :
       {"00:45", "24:45", "12:45 AM", "0.03125", "1.03125", "1900-01-01 00:45"}) {
    EXPECT_THAT(ReadStops("Date,Start Time,End Time\n@13,23:30," + end),
                ElementsAre("@13 23:30 UDT", "@14 00:45 PRD?"))
        << end;
  }
}

TEST(TwoClocksTest, AnEndWithNoDateTakesThatOfAWholeStart) {
  EXPECT_THAT(ReadStops("Start,End\n@13 08:00,09:00\n@13 23:30,00:45\n@15 08:00,00:00:00"),
              ElementsAre("@13 08:00 UDT", "@13 09:00 PRD?", "@13 23:30 UDT", "@14 00:45 PRD?",
                          Says(":4: ", "midnight or no end")));
  EXPECT_THAT(ReadStops("Start,End\n@13T08:00+08:00,09:00"),
              ElementsAre(Says("no date and no offset")));
}

TEST(TwoClocksTest, AClockWithAPointIsNotTakenForAFractionOfADay) {
  for (const std::string rows :
       {"@13,08:30,09:15\n@14,0.30,1.15", "@13,08.30,09.15\n@14,0.25,0.50"}) {
    EXPECT_THAT(ReadStops("Date,From,To\n" + rows), ElementsAre(Says("a clock with a point")))
        << rows;
  }
  EXPECT_THAT(ReadStops("Date,From,To\n@13,0.3,0.3125"),
              ElementsAre("@13 07:12 UDT", "@13 07:30 PRD?"));
  EXPECT_THAT(ReadStops("Date,From,To\n@13,0.25,0.5"),
              ElementsAre("@13 06:00 UDT", "@13 12:00 PRD?"));
}

TEST(TwoClocksTest, TheFormatThatAnErrorOffersReadsClocksWithNoColon) {
  for (const auto& [clocks, format] :
       {std::pair("08.30,09.15", "%H.%M"), std::pair("0830,0915", "%H%M")}) {
    const std::string file = absl::StrCat("Date,From,To\n13.03.2025,", clocks);
    const std::string line = absl::StrCat("time_format: \"%d.%m.%Y ", format, "\"");
    EXPECT_THAT(ReadStops(file), ElementsAre(Says(line)));
    EXPECT_THAT(ReadStops(file, line), ElementsAre("@13 08:30 UDT", "@13 09:15 PRD?"));
  }
}

TEST(TwoClocksTest, AMapThatPutsTheClockBeforeTheDateIsToldSo) {
  EXPECT_THAT(
      ReadStops("Date,From,To\n@13,08:00,09:00", "columns: {start: [From, Date], end: [To, Date]}"),
      ElementsAre(Says("the date's column first")));
}

TEST(TwoClocksTest, TheNextDayIsOneOfTheCalendar) {
  // 02:30 does not exist on the 30th, and the night before the 30th is an hour short.
  EXPECT_THAT(ReadStops("Date,From,To\n@29,23:00,04:00\n@30,23:00,02:30", "", "Europe/Berlin"),
              ElementsAre("@29 22:00 UDT", "@30 02:00 PRD?", "@30 21:00 UDT", "@31 00:30 PRD?"));
}

TEST(TwoClocksTest, AnEndWithADateOfItsOwnIsNotMoved) {
  EXPECT_THAT(ReadStops("Start date,Start time,End date,End time\n@13,23:30,@13,00:45"),
              ElementsAre(Says("ends before it starts", "@13 00:45")));
}

TEST(TwoClocksTest, AnErrorShowsTheCellAtFault) {
  EXPECT_THAT(
      ReadStops("Date,From,To\n@13,8.30,09:00\n@32,08:00,09:00\nMonday,08:00,09:00\n,08:00,09:00\n@"
                "13,08:00,late\nTotal,,3:15"),
      ElementsAre(Says(":2: the start \"8.30\" is not a time of day"),
                  Says(":3: the start \"@32\" "), Says(":4: the start \"Monday\" is not a date"),
                  Says(":5: ", "no date beside it"),
                  Says(":6: the end \"late\" is not a time of day"),
                  Says(":7: the start \"Total\"", "delete the row")));
}

TEST(TwoClocksTest, AFileThatGivesEveryClockADateIn1900IsNotReadADayLate) {
  EXPECT_THAT(ReadStops("Date,From,To\n@13,1900-01-01 08:00,1900-01-01 09:00"),
              ElementsAre(Says("every time of day is past 24:00")));
}

TEST(OpenEndsTest, EverySpellingLeavesTheStopOpen) {
  for (const std::string end : {"", "NULL", "-", "n/a", "00.00.0000", "0000-00-00 00:00:00",
                                "9999-12-31 23:59:59", "31.12.9999", "2958465"}) {
    EXPECT_THAT(ReadStops("start,end\n@13 08:00," + end), ElementsAre("@13 08:00 UDT")) << end;
  }
  for (const std::string end : {",", "1899-12-30,00:00:00", "0,0", ",00:00:00",
                                "00.00.0000,00:00:00", "-,-", ",0", "31.12.9999,23:59:59"}) {
    EXPECT_THAT(ReadStops("From date,From time,To date,To time\n13.03.2025,08:00:00," + end),
                ElementsAre("@13 08:00 UDT"))
        << end;
  }
}

TEST(OpenEndsTest, HalfAnEndIsAnError) {
  for (const std::string end : {",09:00", "00.00.0000,09:00", "@13,"}) {
    EXPECT_THAT(ReadStops("From date,From time,To date,To time\n@13,08:00," + end),
                ElementsAre(Says(":2: the end ")))
        << end;
  }
}

TEST(InclusiveEndsTest, RowsTouchAndTheLastIncludesItsSecond) {
  EXPECT_THAT(ReadStops("start,end\n@13 20:00:00,@13 23:59:59\n@14 00:00:00,@14 07:59:59"),
              ElementsAre("@13 20:00 UDT", "@14 00:00 UDT", "@14 08:00 PRD?"));
}

TEST(InclusiveEndsTest, ASecondBetweenTwoStopsAtAnyOtherTimeIsKept) {
  EXPECT_THAT(
      ReadStops("start,end\n@13 20:00:00,@13 20:10:14\n@13 20:10:15,@13 20:20:59"),
      ElementsAre("@13 20:00 UDT", "@13 20:10:14 PRD?", "@13 20:10:15 UDT", "@13 20:20:59 PRD?"));
}

constexpr const char* kAlarmKeys =
    "alarms: {key: Alarm, set: SET, clear: CLEAR}\nstates: {ACK: skip}";

TEST(AlarmsTest, AToolIsDownUntilItsLastAlarmIsCleared) {
  EXPECT_THAT(
      ReadStops(
          "time,event,alarm\n@13 00:00,CLEAR,\n@13 08:00,SET,Pump\n@13 08:10,set,Door\n"
          "@13 08:11,ACK,Door\n@13 08:15,CLEAR,Door\n@13 14:00,CLEAR,PUMP\n@13 15:00,MUTE,Pump",
          kAlarmKeys),
      ElementsAre("@13 00:00 PRD?", "@13 08:00 UDT reason: \"Pump\"", "@13 14:00 PRD?",
                  Says(":8: \"MUTE\"")));
}

TEST(AlarmsTest, ARowThatSetsMustNameItsAlarm) {
  EXPECT_THAT(ReadStops("time,event,alarm\n@13 09:00,SET,", kAlarmKeys),
              ElementsAre(Says(":2: ", "which alarm")));
}

TEST(AlarmsTest, ALogThatTheMapDoesNotPairIsRefusedWithTheLinesToAdd) {
  EXPECT_THAT(ReadStops("time,state,reason\n@13 08:00,SET,Pump\n@13 09:00,CLEAR,Pump",
                        "states: {SET: UDT, CLEAR: PRD}"),
              ElementsAre(Says("alarms: {key: \"reason\", set: \"SET\", clear: \"CLEAR\"}")));
}

TEST(AlarmsTest, InAnyOrderOfRowsTheDowntimeIsTheUnionOfTheAlarms) {
  for (unsigned seed = 0; seed < 200; ++seed) {
    std::mt19937 random(seed);
    const auto up_to = [&random](int most) {
      return std::uniform_int_distribution(0, most)(random);
    };
    Lines rows;
    std::vector<bool> is_down(60);
    for (const char* alarm : {"Pump", "Door", "Gas"}) {
      for (int minute = 10 + up_to(9); minute < 50; minute += up_to(9)) {
        rows.push_back(absl::StrCat("@13 08:", minute, ",SET,", alarm));
        for (int left = up_to(6); left > 0; --left) is_down[minute++] = true;
        rows.push_back(absl::StrCat("@13 08:", minute, ",CLEAR,", alarm));
      }
    }
    std::ranges::shuffle(rows, random);
    std::vector<bool> is_read_down(60);
    for (const std::string& line :
         ReadStops("time,event,alarm\n" + absl::StrJoin(rows, "\n"), kAlarmKeys)) {
      const Lines words = absl::StrSplit(line, ' ');
      std::fill(is_read_down.begin() + std::stoi(words.at(1).substr(3)), is_read_down.end(),
                words.at(2) == "UDT");
    }
    ASSERT_EQ(is_read_down, is_down) << "seed " << seed;
  }
}

TEST(PmClassesTest, TheRowsOfOneStopBecomeOneWithAllTheirClasses) {
  EXPECT_THAT(ReadStops("start,end,state,pm_class\n@13 08:00,@13 09:00,SDT,weekly\n@13 08:00,@13 "
                        "11:00,SDT,monthly"),
              ElementsAre("@13 08:00 SDT pm_class: \"monthly;weekly\"", "@13 11:00 PRD?"));
  EXPECT_THAT(
      ReadStops("time,state,pm_class\n@13 08:00,SDT,weekly\n@13 08:00,SDT,monthly\n@13 09:00,PRD,"),
      ElementsAre("@13 08:00 SDT pm_class: \"monthly;weekly\"", "@13 09:00 PRD"));
}

TEST(PmClassesTest, TheStopKeepsTheReasonOfEachRow) {
  EXPECT_THAT(ReadStops("time,state,pm_class,reason\n@13 08:00,SDT,a,Filter\n@13 08:00,SDT,b,Seal"),
              ElementsAre(Says("Filter; Seal")));
}

TEST(FixedEntityTest, ItTakesModulesButDoesNotOverruleAColumn) {
  EXPECT_THAT(ReadStops("# Tool: A\ntime,chamber,state\n@13 08:00,B,SBY"),
              ElementsAre("@13 08:00:00 A/B SBY"));
  EXPECT_THAT(ReadStops("time,tool,state\n@13 08:00,B,SBY"),
              ElementsAre(Says("leave out --entity")));
}

}  // namespace
}  // namespace fabtrack::importing
