#include "core/queueing/program_intervals.h"

#include <gmock/gmock.h>

#include "tests/support/value.h"

namespace fabtrack::queueing {
namespace {

using maintenance::kMonth;

// Ten tools for 7,200 hours each, half of it productive with a cycle in each hour. `count` PMs of
// `work` hours were done in all, and the program asks for them as `asked` says.
Measurement Aligned(int64_t count, double work, maintenance::PmClass asked) {
  Usage usage = {.tools = 10, .operations = 72'000, .productive = 36'000, .cycles = 36'000};
  usage.pms["pm"] = {"PM", count, count, count * work, count * 3.0, 0};
  Measurement measurement = test::Require(Measure(usage));
  asked.name = "PM";
  AlignWithProgram(usage, {.pm_classes = {asked}}, measurement);
  return measurement;
}

auto HasWholePm(double cycle, double work, int parts) {
  using testing::Field;
  return Field(
      &Measurement::set,
      Field(&ToolSet::pm_classes, testing::ElementsAre(testing::AllOf(
                                      Field(&PmClass::cycle, testing::DoubleNear(cycle, 1e-9)),
                                      Field(&PmClass::work, testing::DoubleNear(work, 1e-9)),
                                      Field(&PmClass::parts, parts)))));
}

TEST(ProgramIntervalsTest, HistoryFromBeforeAcrossOrAfterASplitGivesTheSameWholePm) {
  for (const maintenance::PmClass& split :
       {maintenance::PmClass{.calendar_time = 240 * kHour, .parts = 3},
        {.productive_time = 120 * kHour, .parts = 3},
        {.cycles = 120, .parts = 3}}) {
    EXPECT_THAT(Aligned(100, 30, split), HasWholePm(720, 30, 3));
    EXPECT_THAT(Aligned(200, 15, split), HasWholePm(720, 30, 3));
    EXPECT_THAT(Aligned(300, 10, split), HasWholePm(720, 30, 3));
  }
}

TEST(ProgramIntervalsTest, ALatePmKeepsItsWorkAndAnIntervalThatWasCutShrinksIt) {
  EXPECT_THAT(Aligned(90, 30, {.calendar_time = 720 * kHour}), HasWholePm(720, 30, 1));
  EXPECT_THAT(Aligned(100, 30, {.calendar_time = 240 * kHour}), HasWholePm(240, 10, 1));
}

TEST(ProgramIntervalsTest, ThePlantOutranksAFewPmsButNotManyThatComeEarly) {
  EXPECT_THAT(Aligned(2, 30, {.calendar_time = 8'760 * kHour}), HasWholePm(8'760, 30, 1));
  EXPECT_THAT(Aligned(10, 30, {.calendar_time = 20'000 * kHour}), HasWholePm(20'000, 30, 1));
  EXPECT_THAT(Aligned(100, 30, {.calendar_time = 1'000 * kHour}), HasWholePm(720, 30, 1));
  const Measurement unrelated = Aligned(100, 30, {.cycles = 9'000});
  EXPECT_THAT(unrelated, HasWholePm(720, 30, 1));
  EXPECT_THAT(unrelated.doubts, testing::ElementsAre(testing::HasSubstr("only every 18000 h")));
}

// The class after a plan that does a whole PM of `cycle` hours in `parts` parts.
maintenance::PmClass Written(maintenance::PmClass asked, double cycle, int parts) {
  asked.name = "PM";
  maintenance::Program program = {.pm_classes = {asked}};
  WritePlanInto({.pm_classes = {{"pm", cycle, 30, 3}}}, {cycle / parts}, program);
  return program.pm_classes.at(0);
}

TEST(ProgramIntervalsTest, EachIntervalAndDurationIsDividedOnceAndCanBePutTogetherAgain) {
  const maintenance::PmClass whole = {.name = "PM",
                                      .calendar_time = 90 * kDay,
                                      .productive_time = 600 * kHour,
                                      .cycles = 9'000,
                                      .duration = 30 * kHour,
                                      .min_duration = 15 * kHour};
  const maintenance::PmClass third = {.name = "PM",
                                      .calendar_time = 30 * kDay,
                                      .productive_time = 200 * kHour,
                                      .cycles = 3'000,
                                      .duration = 10 * kHour,
                                      .min_duration = 5 * kHour,
                                      .parts = 3};
  EXPECT_EQ(Written(whole, 720, 3), third);
  EXPECT_EQ(Written(third, 720, 3), third);
  EXPECT_EQ(Written(third, 720, 1), whole);
}

TEST(ProgramIntervalsTest, ASmallPartIsGivenItsDurationSoThatItCountsAsDone) {
  EXPECT_EQ(Written({.calendar_time = 30 * kDay}, 720, 15).duration, 2 * kHour);
}

TEST(ProgramIntervalsTest, MonthsStayMonthsWhereTheyDivide) {
  const maintenance::PmClass quarterly = {.calendar_time = 3 * kMonth};
  EXPECT_EQ(Written(quarterly, 2'191, 1).calendar_time, 3 * kMonth);
  EXPECT_EQ(Written(quarterly, 2'191, 3).calendar_time, kMonth);
  const maintenance::PmClass half = Written(quarterly, 2'191, 2);
  EXPECT_EQ(half.calendar_time, (1'095 * kHour) + (44 * kMinute));
  EXPECT_EQ(Written(half, 2'191, 1).calendar_time, 3 * kMonth);
}

TEST(ProgramIntervalsTest, ACalendarClassTakesTheCycleOfALoadThatDiffersFromIt) {
  EXPECT_EQ(Written({.calendar_time = 30 * kDay}, 240, 4).calendar_time, 60 * kHour);
  EXPECT_EQ(Written({.calendar_time = 30 * kDay}, 240, 4).grace, 15 * kHour);
}

}  // namespace
}  // namespace fabtrack::queueing
