#include "import/suggest/suggest_map.h"

#include <map>
#include <string>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "proto/yaml/reader.h"
#include "tests/import/support.h"

namespace fabtrack::importing {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using MapAnswers = std::map<std::string, std::string>;

// The suggested map, or the error.
std::string Suggestion(const std::string& bytes, const ReadOptions& options = {}) {
  const absl::StatusOr<std::string> map =
      SuggestMap(File::FromBytes("1.csv", bytes).value(), options);
  return map.ok() ? *map : std::string(map.status().message());
}

// Writes each answer after its key, as a person would. The map must have left just those open.
std::string Answered(const std::string& suggestion, const MapAnswers& answers) {
  Lines lines = absl::StrSplit(suggestion, '\n');
  for (const auto& [key, answer] : answers) {
    int found = 0;
    for (std::string& line : lines) {
      const std::string code = line.substr(0, line.find("   #"));
      if (absl::StripLeadingAsciiWhitespace(code) != key + ":") continue;
      line = absl::StrCat(code, " ", answer);
      ++found;
    }
    EXPECT_EQ(found, 1) << key << " is not asked for once in\n" << suggestion;
  }
  return absl::StrJoin(lines, "\n");
}

v1::ImportMap AnsweredMap(const std::string& suggestion, const MapAnswers& answers) {
  v1::ImportMap map;
  const absl::Status read = ReadYaml(Answered(suggestion, answers), "map.yaml", map).status();
  EXPECT_TRUE(read.ok()) << read << "\n" << suggestion;
  return map;
}

// The answers for a log of failures in March 2025, and `more`.
MapAnswers MarchAnswers(MapAnswers more = {{"default_state", "UDT"}}) {
  more.insert(
      {{"timezone", "UTC"}, {"between", "PRD"}, {"from", "2025-03-01"}, {"to", "2025-04-01"}});
  return more;
}

// What the file gives with its suggested map: each change of state after the start of March, as
// "13 08:00 M1 UDT". Anything else, such as an error, is given whole.
Lines ChangesWithSuggestion(const std::string& bytes, const MapAnswers& answers,
                            ReadOptions options = {}) {
  const std::string map = Answered(Suggestion(bytes, options), answers);
  options.zone = absl::UTCTimeZone();
  Lines changes;
  for (const std::string& line : EventsOf({bytes}, map, options)) {
    const Lines words = absl::StrSplit(line, ' ');
    if (words[0] == "2025-03-01" || words[0] == "2025-04-01") continue;
    changes.push_back(line.starts_with("2025-03-")
                          ? absl::StrCat(words[0].substr(8), " ", words[1].substr(0, 5), " ",
                                         words[2], " ", words[3])
                          : line);
  }
  return changes;
}

TEST(SuggestMapTest, ACleanHistoryNeedsNoAnswer) {
  const std::string file = "time,entity,state\n2025-03-03T08:00Z,A,PRD\n2025-03-03T09:00Z,A,5300\n";
  EXPECT_THAT(Suggestion(file), Says("Shape: a state history", "\"5300\" is UDT/Repair"));
  EXPECT_THAT(Suggestion(file), Not(testing::ContainsRegex("GUESS|QUESTION")));
  EXPECT_THAT(ChangesWithSuggestion(file, {}), ElementsAre("03 08:00 A PRD", "03 09:00 A 5300"));
}

TEST(SuggestMapTest, AMapWithAnOpenQuestionIsRefused) {
  const std::string file = "Machine,Start,End\nA,2025-03-03 08:00,2025-03-03 09:00\n";
  for (const auto& [key, answer] : MarchAnswers()) {
    MapAnswers others = MarchAnswers();
    others.erase(key);
    EXPECT_THAT(EventsOf({file}, Answered(Suggestion(file), others)),
                ElementsAre(Says(key, "the value is missing")));
  }
}

TEST(SuggestMapTest, UnknownStateWordsAreAskedFor) {
  const std::string file =
      "Timestamp,EQP_ID,Status\n2025-03-03T08:00Z,A,Run\n2025-03-03T09:00Z,A,Broken\n"
      "2025-03-03T10:00Z,A,RUN\n2025-03-03T11:00Z,A,SBY\n";
  EXPECT_THAT(Suggestion(file), HasSubstr("\"Run\":   # 2 rows"));
  EXPECT_THAT(ChangesWithSuggestion(file, {{"\"Run\"", "PRD"}, {"\"Broken\"", "UDT"}}),
              ElementsAre("03 08:00 A PRD", "03 09:00 A UDT", "03 10:00 A PRD", "03 11:00 A SBY"));
}

TEST(SuggestMapTest, ATimestampBesideMinutesIsAStart) {
  const std::string file = "Machine,Timestamp,Minutes,Reason\nP1,2025-03-05 08:00,45,Valve\n";
  EXPECT_THAT(Suggestion(file), HasSubstr("Shape: a start and a length"));
  EXPECT_THAT(ChangesWithSuggestion(file, MarchAnswers()),
              ElementsAre("05 08:00 P1 UDT", "05 08:45 P1 PRD"));
}

TEST(SuggestMapTest, TheUnitOfBareLengthsIsAskedFor) {
  const std::string file = "Machine,Start,Duration\nP1,2025-03-05 08:00,2\n";
  EXPECT_THAT(
      ChangesWithSuggestion(file, MarchAnswers({{"default_state", "UDT"}, {"duration_unit", "h"}})),
      ElementsAre("05 08:00 P1 UDT", "05 10:00 P1 PRD"));
}

TEST(SuggestMapTest, AStartPastMidnightIsNoLength) {
  EXPECT_THAT(
      ChangesWithSuggestion(
          "Date,Machine,From,To\n2025-03-03,M1,08:00,09:00\n2025-03-04,M1,26:00,26:30\n",
          MarchAnswers()),
      ElementsAre("03 08:00 M1 UDT", "03 09:00 M1 PRD", "05 02:00 M1 UDT", "05 02:30 M1 PRD"));
}

TEST(SuggestMapTest, ClocksWithNoColonGetAFormat) {
  for (const char* clocks : {"08.30,09.15", "0830,0915"}) {
    EXPECT_THAT(ChangesWithSuggestion(absl::StrCat("Date,Machine,From,To\n2025-03-03,M1,", clocks),
                                      MarchAnswers()),
                ElementsAre("03 08:30 M1 UDT", "03 09:15 M1 PRD"));
  }
}

TEST(SuggestMapTest, AClockWithNoDateToGoWithIsALength) {
  EXPECT_THAT(ChangesWithSuggestion("Machine,Timestamp,Repair time\nM1,2025-03-03 08:00,1:15\n",
                                    MarchAnswers()),
              ElementsAre("03 08:00 M1 UDT", "03 09:15 M1 PRD"));
}

TEST(SuggestMapTest, TwoClockTimesShareTheirDate) {
  for (const char* clocks : {"23:30,00:45", "0.9791666667,1900-01-01 00:45:00"}) {
    const std::string file =
        absl::StrCat("Date,Machine,Start Time,End Time\n2025-03-13,M1,08:00,09:00\n2025-03-13,M1,",
                     clocks, "\n");
    EXPECT_THAT(Suggestion(file), HasSubstr("Shape: one date and two clock times"));
    EXPECT_THAT(
        ChangesWithSuggestion(file, MarchAnswers()),
        ElementsAre("13 08:00 M1 UDT", "13 09:00 M1 PRD", "13 23:30 M1 UDT", "14 00:45 M1 PRD"));
  }
}

TEST(SuggestMapTest, NotificationsPairEachDateWithItsTime) {
  const std::string file =
      "Notification;Equipment;Malfunct. start;Time;Malfunct. end;Time;Description\n"
      "10000123;C1;15.03.2025;08:00:00;16.03.2025;09:30:00;Pump\n"
      "10000124;C2;17.03.2025;10:00:00;00.00.0000;00:00:00;Belt\n";
  EXPECT_THAT(Suggestion(file), Says("GUESS", "The day comes first", "- \"Notification\""));
  EXPECT_THAT(ChangesWithSuggestion(file, MarchAnswers()),
              ElementsAre("15 08:00 C1 UDT", "16 09:30 C1 PRD", "17 10:00 C2 UDT"));
}

TEST(SuggestMapTest, AStatusLogOfOneToolIsReadBelowItsComments) {
  const std::string file =
      "# Unit: W7\n# Exported,2025-04-02\nTimestamp start,Duration,Status,Message\n"
      "2025-03-05 08:00:00,26:30:00,Stop,Gearbox\n2025-03-09 08:00:00,00:10:00,Info,Test\n";
  EXPECT_THAT(Suggestion(file), Says("# Unit: W7", "--entity NAME", "entity: \"?\""));
  EXPECT_THAT(ChangesWithSuggestion(file, MarchAnswers({{"\"Stop\"", "UDT"}, {"\"Info\"", "skip"}}),
                                    {.entity = "W7"}),
              ElementsAre("05 08:00 W7 UDT", "06 10:30 W7 PRD"));
}

TEST(SuggestMapTest, SetAndClearRowsAreAlarms) {
  const std::string file =
      "time,entity,state,reason\n2025-03-03 08:00,A,SET,Pump\n2025-03-03 08:10,A,SET,Door\n"
      "2025-03-03 08:15,A,CLEAR,Door\n2025-03-03 14:00,A,CLEAR,Pump\n";
  const v1::ImportMap map = AnsweredMap(Suggestion(file), MarchAnswers());
  EXPECT_EQ(map.alarms().ShortDebugString(), R"(key: "reason" set: "SET" clear: "CLEAR")");
  EXPECT_THAT(map.states(), IsEmpty());
  EXPECT_THAT(ChangesWithSuggestion(file, MarchAnswers()),
              testing::AllOf(testing::IsSupersetOf({"03 08:00 A UDT", "03 14:00 A PRD"}),
                             Not(testing::Contains("03 08:15 A PRD"))));
}

TEST(SuggestMapTest, OnAndOffAreAlarmsOnlyIfAHeaderSaysSo) {
  const char* rows = "2025-03-03 08:00,A,ON,7\n2025-03-03 09:00,A,OFF,7\n";
  EXPECT_THAT(Suggestion(absl::StrCat("time,tool,status,Alarm ID\n", rows)),
              Says("Shape: alarms", "key: \"Alarm ID\""));
  EXPECT_THAT(Suggestion(absl::StrCat("time,tool,status,Crew\n", rows)),
              HasSubstr("Shape: a state history"));
}

TEST(SuggestMapTest, WhatTheTimesLeaveOpenIsAskedOrMarked) {
  const auto for_time = [](const char* time) {
    return Suggestion(absl::StrCat("time,entity,state\n", time, ",A,PRD\n"));
  };
  EXPECT_THAT(for_time("03/04/2025 08:00"), Says("QUESTION: In which order", "--date-order"));
  EXPECT_THAT(for_time("31-12-2024"), Says("midnight", "\"%d-%m-%Y\"", "\ntime_format:\n"));
  EXPECT_THAT(for_time("1741000000"), Says("GUESS", "time_format: epoch_s"));
  EXPECT_THAT(for_time("1741000000000"), Says("GUESS", "time_format: epoch_ms"));
  EXPECT_THAT(for_time("Mon 3rd of March"), Says("strptime", "\ntime_format:\n"));
}

TEST(SuggestMapTest, HeadersInAnotherLanguageAndNoneAtAllGiveMarkedGuesses) {
  const std::string rows = "A,2025-03-03 08:00,2025-03-03 09:00\n";
  EXPECT_THAT(Suggestion("停機報表\n機台,開始,結束\n" + rows),
              Says("GUESS", "start: \"開始\"", "end: \"結束\"", "entity: \"?\""));
  EXPECT_THAT(Suggestion(rows), Says("GUESS", "start: 2", "end: 3", "entity: \"?\""));
}

TEST(SuggestMapTest, AnyTextComesBackAsItWasWritten) {
  for (const std::string text : {"a: b #c", "say \"x\" \\", "two\nlines: 1", "[{&*!|>%@`", "null",
                                 "\x1b[2J\x7f", "a\u0085b\u2028c\uFEFFd", "装置"}) {
    const std::string cell = '"' + absl::StrReplaceAll(text, {{"\"", "\"\""}}) + '"';
    const std::string suggestion = Suggestion(absl::StrCat(
        cell, "\ntime,entity,state,", cell, "\n2025-03-03T08:00Z,A,", cell, ",", cell, "\n"));
    v1::ImportMap map;
    const std::string answered = absl::StrReplaceAll(suggestion, {{":   # 1 row", ": UDT"}});
    ASSERT_TRUE(ReadYaml(answered, "map.yaml", map).ok()) << answered;
    EXPECT_THAT(map.columns().ignore(), ElementsAre(text));
    EXPECT_THAT(map.states(), ElementsAre(testing::Pair(text, "UDT")));
    EXPECT_THAT(suggestion, Not(HasSubstr("\x1b")));
  }
}

TEST(SuggestMapTest, OnlyTheTopOfALongFileIsRead) {
  std::string file = "time,entity,state\n";
  for (int i = 0; i < 2'100; ++i) absl::StrAppend(&file, "2025-03-03T08:00Z,A,word", i, "\n");
  EXPECT_THAT(Suggestion(file + "\"never closed"),
              Says("its first 2000 rows", "too many", "\"word99\":"));
  EXPECT_THAT(Suggestion(file), Not(HasSubstr("word100")));
}

TEST(SuggestMapTest, AFileWithNoTableIsRefused) {
  EXPECT_THAT(Suggestion(""), HasSubstr("the file is empty"));
  EXPECT_THAT(Suggestion("time,entity,state\n"), HasSubstr("no rows below the header"));
  EXPECT_THAT(Suggestion("just a letter\nto a friend\n"),
              HasSubstr("1.csv:1: no row near the top"));
}

TEST(SuggestMapTest, ARefusalForTheShapeOffersIt) {
  for (const char* file : {"Wann,Was\n2025-03-03 08:00,A\n", "Machine,Start\nA,2025-03-03 08:00\n",
                           "Machine,Start,Minutes\nA,2025-03-03 08:00,5\n"}) {
    EXPECT_THAT(EventsOf({file}), ElementsAre(HasSubstr("--suggest-map")));
  }
}

}  // namespace
}  // namespace fabtrack::importing
