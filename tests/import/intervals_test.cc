#include <random>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "tests/import/support.h"

namespace fabtrack::importing {
namespace {

using testing::Contains;
using testing::ElementsAre;

// A time is "@" and its minute, in the files and in the result.
Lines ReadIntervals(std::vector<std::string> files, const std::string& map = "") {
  for (std::string& rows : files) {
    rows = "entity,state,start,end,cycles,attempted\n" +
           absl::StrReplaceAll(rows, {{"@", "2024-03-04 10:"}});
  }
  Lines lines = EventsOf(files, map, {.zone = absl::UTCTimeZone()});
  for (std::string& line : lines) {
    absl::StrReplaceAll({{"2024-03-04 10:", "@"}, {":00 ", " "}, {" fallback: true", "?"}}, &line);
  }
  return lines;
}

TEST(IntervalsTest, AnEndIsFollowedByAStateThatYields) {
  EXPECT_THAT(ReadIntervals({"A,UDT,@10,@20"}), ElementsAre("@10 A UDT", "@20 A UNTRACKED?"));
  EXPECT_THAT(ReadIntervals({"A,UDT,@10,@20"}, "between: PRD"),
              ElementsAre("@10 A UDT", "@20 A PRD?"));
}

TEST(IntervalsTest, RowsThatTouchLeaveNoGapAndAnEmptyEndStaysOpen) {
  EXPECT_THAT(ReadIntervals({"A,SBY,@20,", "A,UDT,@10,@20\nB,PRD,@10,"}),
              ElementsAre("@10 A UDT", "@20 A SBY", "@10 B PRD"));
}

TEST(IntervalsTest, ZeroLengthRowsAndRepeatsAreNoOverlap) {
  EXPECT_THAT(ReadIntervals({"A,UDT,@10,@20\nA,SDT,@15,@15\nA,UDT,@10,@20"}),
              ElementsAre("@10 A UDT", "@20 A UNTRACKED?"));
}

TEST(IntervalsTest, AnOverlapNamesBothRowsEvenAcrossFiles) {
  EXPECT_THAT(ReadIntervals({"B,PRD,@10,\nA,SDT,@15,@25", "a,UDT,@10,@20"}),
              Contains(Says("1.csv:3: ", "overlaps 2.csv:2", "overlaps: merge")));
}

TEST(IntervalsTest, AResumedRowDoesNotAttemptAgain) {
  EXPECT_THAT(
      ReadIntervals({"A,UDT,@10,@40,,PRD\nA,SDT,@20,@30"}, "overlaps: merge"),
      ElementsAre("@10 A UDT attempted: \"PRD\"", "@20 A SDT", "@30 A UDT", "@40 A UNTRACKED?"));
}

TEST(IntervalsTest, CyclesCountAtTheEnd) {
  EXPECT_THAT(ReadIntervals({"A,PRD,@10,@20,25\nB,PRD,@10,@10,1\nC,PRD,@10,,3"}),
              ElementsAre("@10 A PRD", "@20 A cycles: 25", "@20 A UNTRACKED?", "@10 B cycles: 1",
                          Says("1.csv:4: ", "cycles")));
}

TEST(IntervalsTest, ARowThatEndsEarlyOrIsCutShortIsAnError) {
  EXPECT_THAT(ReadIntervals({"A,UDT,@20,@10\nB,UDT,@10"}),
              ElementsAre(Says(":2: ", "before it starts"), Says(":3: ", "stops after cell 3")));
}

constexpr int kFirstMinute = 10;
constexpr int kLastMinute = 30;

struct Outage {
  std::string entity;
  std::string state;
  int start;
  int end;  // Past the last minute if it is open.
};

// Of the rows that cover a minute, the one that starts last rules, and of those the last row.
std::string ModelState(const std::vector<Outage>& rows, const std::string& entity, int minute) {
  const Outage* ruling = nullptr;
  bool begun = false;
  for (const Outage& row : rows) {
    if (row.entity != entity || row.start > minute || row.start == row.end) continue;
    begun = true;
    if (minute < row.end && (ruling == nullptr || row.start >= ruling->start)) ruling = &row;
  }
  if (ruling != nullptr) return ruling->state;
  return begun ? "PRD?" : "";
}

std::string StateByEvents(const Lines& events, const std::string& entity, int minute) {
  std::string state;
  for (const std::string& line : events) {
    const Lines words = absl::StrSplit(line, ' ');
    if (words.at(1) == entity && std::stoi(words.at(0).substr(1)) <= minute) state = words.at(2);
  }
  return state;
}

TEST(IntervalsTest, MergingEqualsASimpleModel) {
  for (unsigned seed = 0; seed < 400; ++seed) {
    std::mt19937 random(seed);
    const auto between = [&](int low, int high) {
      return std::uniform_int_distribution(low, high)(random);
    };
    std::vector<Outage> rows = {{"C", "1", kFirstMinute, kLastMinute}};
    for (int i = between(1, 14); i > 0; --i) {
      const int start = between(kFirstMinute, kLastMinute);
      rows.push_back({between(0, 3) == 0 ? "A" : "B", std::to_string(between(1, 3)), start,
                      start + between(0, 8)});
    }
    std::string text;
    for (const Outage& row : rows) {
      absl::StrAppend(&text, row.entity, ",", row.state, ",@", row.start, ",",
                      row.end > kLastMinute ? "" : absl::StrCat("@", row.end), "\n");
    }
    const Lines events = ReadIntervals({text}, "overlaps: merge\nbetween: PRD");
    for (const char* entity : {"A", "B", "C"}) {
      for (int minute = kFirstMinute; minute <= kLastMinute; ++minute) {
        ASSERT_EQ(StateByEvents(events, entity, minute), ModelState(rows, entity, minute))
            << "seed " << seed << ", " << entity << " at " << minute << " of\n"
            << text;
      }
    }
  }
}

TEST(CoverageTest, EachEntityIsBetweenOutagesFromTheStartAndHeardFromAtTheEnd) {
  EXPECT_THAT(
      ReadIntervals({"A,UDT,@10,@20\nB,UDT,@00,@05"},
                    "{between: PRD, covers: {from: 2024-03-04 10:00, to: 2024-03-04T11:50+01:00}}"),
      ElementsAre("@00 A PRD?", "@10 A UDT", "@20 A PRD?", "@50 A heartbeat: true", "@00 B UDT",
                  "@05 B PRD?", "@50 B heartbeat: true"));
}

TEST(CoverageTest, APeriodThatIsNoneIsRefused) {
  for (const char* covers :
       {"{}", "{to: soon}", "{to: 03/04/2024}", "{from: 2024-03-05, to: 2024-03-04}"}) {
    EXPECT_THAT(ReadIntervals({"A,UDT,@10,@20"}, absl::StrCat("covers: ", covers)),
                ElementsAre(testing::StartsWith("covers")))
        << covers;
  }
}

TEST(HistoryCsvTest, TheCodeGivesTheSubstateAndMustAgreeWithTheState) {
  const std::string header = "entity,start,end,state,code,reason,cause\n";
  EXPECT_THAT(EventsOf({header + "'-A,2024-03-04T10:00Z,,UDT,5300,'=x,\n"
                                 "B,2024-03-04T10:00Z,,PRD,5300,,\n"
                                 "C,2024-03-04T10:00Z,,PRD,,'tis,\n"}),
              ElementsAre("2024-03-04 10:00:00 -A 5300 reason: \"=x\"",
                          "2024-03-04 10:00:00 C PRD reason: \"\\'tis\"",
                          Says("1.csv:3: ", "is not one of the state")));
}

TEST(HistoryCsvTest, InAnyOtherFileACodeIsNotTakenForAState) {
  EXPECT_THAT(EventsOf({"entity,start,end,state,code\nA,2024-03-04T10:00Z,,UDT,5301\n"}),
              ElementsAre("2024-03-04 10:00:00 A UDT"));
}

}  // namespace
}  // namespace fabtrack::importing
