// Crews, demand and iCalendar, each by itself. Times count from Monday 2024-03-04, 00:00 UTC.

#include <gmock/gmock.h>

#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "core/base/text.h"
#include "core/calendar/crew.h"
#include "core/calendar/demand.h"
#include "core/calendar/icalendar.h"

namespace fabtrack::calendar {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

constexpr Micros kFirstMonday = 1'709'510'400 * kSecond;

TEST(CalendarHoursTest, AnHourIsThatOfThePlantsClock) {
  const absl::TimeZone half_past = absl::FixedTimeZone((5 * 3'600) + 1'800);
  const Hours hours = Hours::From(kFirstMonday + (10 * kMinute), 3, half_past);
  EXPECT_EQ(hours.origin, kFirstMonday - (30 * kMinute));
  EXPECT_EQ(hours.Floor(hours.origin - 1), -1);
  EXPECT_EQ(hours.Ceil(hours.origin), 0);
  EXPECT_EQ(hours.Ceil(hours.origin + 1), 1);
}

TEST(CrewTest, AnHourHasTheFewestTechniciansOfAnyMomentInIt) {
  const std::vector<e10::Shift> shifts = {{"Day", 90}, {"Night", 6 * 60}};
  const Crew crew = {.technicians = 1,
                     .by_shift = {{"day", 3}},
                     .exceptions = {{{kFirstMonday + (3 * kHour), kFirstMonday + (5 * kHour)}, 0},
                                    {{kFirstMonday + (4 * kHour), kFirstMonday + (7 * kHour)}, 5}}};
  const Hours hours = {kFirstMonday, 8};
  EXPECT_THAT(TechniciansByHour(crew, hours,
                                ShiftsIn({hours.origin, hours.end()}, absl::UTCTimeZone(), shifts)),
              ElementsAre(1, 1, 3, 0, 5, 5, 5, 1));
}

TEST(CrewTest, APmThatOutlastsEveryStaffedStretchIsRefused) {
  const StaffingCheck check({{.name = "etch", .by_shift = {{"Day", 2}}}},
                            {{"Day", 7 * 60}, {"Night", 19 * 60}});
  const auto check_pm = [&](Micros duration, int technicians, std::vector<std::string> shifts) {
    return check.Check(maintenance::Program{.name = "p",
                                            .pm_classes = {{.name = "annual",
                                                            .duration = duration,
                                                            .crew = "Etch",
                                                            .technicians = technicians,
                                                            .shifts = std::move(shifts)}}});
  };
  EXPECT_TRUE(check_pm(12 * kHour, 2, {}).ok());
  EXPECT_THAT(check_pm(13 * kHour, 2, {}).ToString(), HasSubstr("2 technicians for 13 hours"));
  EXPECT_FALSE(check_pm(kHour, 3, {}).ok());
  EXPECT_FALSE(check_pm(kHour, 1, {"Night"}).ok());
  EXPECT_THAT(check_pm(kHour, 1, {"Swing"}).ToString(), HasSubstr("unknown shift \"Swing\""));
}

TEST(DemandTest, TrackedUseFillsWhatTheForecastLeaves) {
  WeeklyUse use = {};
  use.fill(2);
  const Forecast forecast = {
      .start = kFirstMonday + (90 * kMinute), .step = 45 * kMinute, .demand = {4, 8}};
  EXPECT_THAT(DemandByHour(forecast, use, {kFirstMonday, 4}, absl::UTCTimeZone()),
              ElementsAre(2, (0.5 * 2) + (0.5 * 4), (0.25 * 4) + (0.75 * 8), 2));
}

TEST(DemandTest, UseIsTheProductiveShareOfEachHourOfTheWeek) {
  UseMeter meter({kFirstMonday, 2 * kHoursPerWeek}, absl::UTCTimeZone());
  meter.AddStay({kFirstMonday, kFirstMonday + (2 * kHour)}, /*productive=*/true);
  const Micros next_week = kFirstMonday + (7 * kDay);
  meter.AddStay({next_week, next_week + kHour}, /*productive=*/false);
  WeeklyUse use = {};
  meter.AddTo(use);
  EXPECT_DOUBLE_EQ(use[0], 0.5);
  EXPECT_DOUBLE_EQ(use[1], 1);
  EXPECT_DOUBLE_EQ(use[2], 2.0 / 3);  // It was never tracked then.
}

// By RFC 5545, sections 3.1 and 3.3.11.
TEST(ICalendarTest, TextIsEscapedAndLongLinesAreFoldedBetweenCharacters) {
  std::string han;
  for (int i = 0; i < 60; ++i) han += "蝕";
  const std::string file = WriteICalendar(
      "PMs", {{"a", {kFirstMonday, kFirstMonday + kHour}, "a,b;c\\d\r\nEND:VEVENT", han}},
      kFirstMonday);
  const std::vector<std::string> lines = absl::StrSplit(file, "\r\n");
  for (const std::string& line : lines) {
    EXPECT_LE(line.size(), 75);
    EXPECT_TRUE(IsValidUtf8(line)) << line;
  }
  const std::string unfolded = absl::StrReplaceAll(file, {{"\r\n ", ""}});
  EXPECT_THAT(unfolded, HasSubstr("\r\nSUMMARY:a\\,b\\;c\\\\d \\nEND:VEVENT\r\n"));
  EXPECT_THAT(unfolded, HasSubstr("\r\nDESCRIPTION:" + han + "\r\n"));
  EXPECT_THAT(unfolded, HasSubstr("DTSTART:20240304T000000Z\r\nDTEND:20240304T010000Z\r\n"));
}

}  // namespace
}  // namespace fabtrack::calendar
