// In Berlin, 02:00 to 03:00 was skipped on 2024-03-31. On 2024-10-27 it came twice: from 00:00 UTC
// and from 01:00 UTC.

#include <string>

#include "absl/strings/str_replace.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "tests/import/support.h"

namespace fabtrack::importing {
namespace {

using testing::Contains;
using testing::ElementsAre;

// "@" stands for the day on which clocks went back, which is also left out of the result.
Lines InBerlin(const std::string& text, const std::string& map = "") {
  absl::TimeZone zone;
  EXPECT_TRUE(absl::LoadTimeZone("Europe/Berlin", &zone));
  Lines lines = EventsOf({absl::StrReplaceAll(text, {{"@", "2024-10-27 "}})}, map, {.zone = zone});
  for (std::string& line : lines) {
    if (line.starts_with("2024-10-27 ")) line.erase(0, 11);
  }
  return lines;
}

Lines Transitions(const std::string& rows) { return InBerlin("time,entity,state\n" + rows); }

TEST(LocalTimesTest, ATimeWithNoZoneIsRefusedIfNoneIsGiven) {
  EXPECT_THAT(EventsOf({"time,entity,state\n2024-03-04 10:00,A,PRD\n"}),
              ElementsAre(Says("1.csv:2: ", "--timezone")));
}

TEST(LocalTimesTest, ASkippedTimeIsAnError) {
  EXPECT_THAT(Transitions("2024-03-31 02:30,A,PRD\n2024-03-31 03:00,A,SBY\n"),
              ElementsAre("2024-03-31 01:00:00 A SBY", Says("1.csv:2: ", "does not exist")));
}

TEST(LocalTimesTest, ALoneRepeatedTimeIsAnErrorThatOffersBothReadings) {
  EXPECT_THAT(
      Transitions("@01:00,A,PRD\n@02:30,A,UDT\n@04:00,A,PRD\n"),
      Contains(Says("1.csv:3: ", "2024-10-27T02:30:00+02:00", "2024-10-27T02:30:00+01:00")));
}

TEST(LocalTimesTest, AStepBackMarksTheChangeInEitherDirection) {
  const auto expected =
      ElementsAre("00:30:00 A UDT", "01:10:00 A SBY", "01:30:00 A ENG", "03:00:00 A PRD");
  EXPECT_THAT(Transitions("@02:30,A,UDT\n@02:10,A,SBY\n@02:30,A,ENG\n@04:00,A,PRD\n"), expected);
  EXPECT_THAT(Transitions("@04:00,A,PRD\n@02:30,A,ENG\n@02:10,A,SBY\n@02:30,A,UDT\n"), expected);
}

TEST(LocalTimesTest, InALogOrderedByTimeOtherEntitiesDecide) {
  EXPECT_THAT(Transitions("@02:40,A,UDT\n@02:10,B,SBY\n@04:00,A,PRD\n"),
              ElementsAre("00:40:00 A UDT", "03:00:00 A PRD", "01:10:00 B SBY"));
}

TEST(LocalTimesTest, InALogOrderedByEntityTheyDoNot) {
  EXPECT_THAT(Transitions("@02:40,A,UDT\n@02:10,B,SBY\n@04:00,B,PRD\n"),
              ElementsAre("03:00:00 B PRD", Says(":2: ", "twice"), Says(":3: ", "twice")));
}

TEST(LocalTimesTest, RowsInNoOrderDecideNothing) {
  for (const char* rows : {"@05:00,A,PRD\n@02:40,A,UDT\n@02:10,A,SBY\n@04:00,A,PRD\n",
                           "@01:00,A,PRD\n@02:40,A,UDT\n@02:20,A,SBY\n@02:10,A,PRD\n",
                           "@01:00,A,PRD\n@02:30,A,UDT\n@02:30,A,SBY\n@04:00,A,PRD\n"}) {
    EXPECT_THAT(Transitions(rows), Contains(Says("1.csv:3: ", "twice"))) << rows;
  }
}

TEST(LocalTimesTest, AnIntervalThatSeemsToEndEarlySpansTheChange) {
  for (const char* map : {"overlaps: refuse", "overlaps: merge"}) {
    EXPECT_THAT(InBerlin("start,end,entity,state\n@02:40,@02:10,A,UDT\n", map),
                ElementsAre("00:40:00 A UDT", "01:10:00 A UNTRACKED fallback: true"));
  }
}

TEST(LocalTimesTest, AnOverlapIsNotTakenForTheChangeWhereOverlapsAreAllowed) {
  const std::string file = "start,end,entity,state\n@02:10,@02:50,A,UDT\n@02:20,@02:30,A,SDT\n";
  EXPECT_THAT(InBerlin(file, "overlaps: merge"), ElementsAre(Says("twice"), Says("twice")));
  EXPECT_THAT(InBerlin(file), Contains("01:20:00 A SDT"));
}

}  // namespace
}  // namespace fabtrack::importing
