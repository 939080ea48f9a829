#include "core/e10/calendar.h"

#include <gmock/gmock.h>

#include <random>

#include "absl/strings/str_cat.h"
#include "tests/support/value.h"

namespace fabtrack::e10 {
namespace {

using test::Require;
using testing::ElementsAre;
using enum BucketSize;

absl::TimeZone Zone(const std::string& name) {
  absl::TimeZone zone;
  EXPECT_TRUE(absl::LoadTimeZone(name, &zone));
  return zone;
}

Micros Local(const std::string& text, absl::TimeZone zone) {
  absl::CivilMinute civil;
  EXPECT_TRUE(absl::ParseLenientCivilTime(text, &civil));
  return absl::ToUnixMicros(absl::FromCivil(civil, zone));
}

std::vector<Shift> ThreeShifts() {
  return {{"Night", 22 * 60}, {"Early", 6 * 60}, {"Late", 14 * 60}};
}

// Each bucket in Berlin as "LABEL=HOURS".
std::vector<std::string> Buckets(const std::string& from, const std::string& to, BucketSize size,
                                 const std::vector<Shift>& shifts = ThreeShifts()) {
  const absl::TimeZone zone = Zone("Europe/Berlin");
  std::vector<std::string> lines;
  for (const Bucket& each :
       Require(Divide({Local(from, zone), Local(to, zone)}, size, zone, shifts))) {
    lines.push_back(absl::StrCat(each.label, "=", ToHours(each.period.to - each.period.from)));
  }
  return lines;
}

TEST(CalendarTest, NightShiftsCrossMidnightAndHaveSevenOrNineHoursWhenTheClocksChange) {
  EXPECT_THAT(Buckets("2024-03-30T00:00", "2024-03-31T10:00", kShift),
              ElementsAre("2024-03-29 Night=6", "2024-03-30 Early=8", "2024-03-30 Late=8",
                          "2024-03-30 Night=7", "2024-03-31 Early=4"));
  EXPECT_THAT(Buckets("2024-10-26T22:00", "2024-10-27T06:00", kShift),
              ElementsAre("2024-10-26 Night=9"));
}

TEST(CalendarTest, AShiftLastsOverTheDaysOnWhichNoOtherStarts) {
  EXPECT_THAT(
      Buckets("2024-03-08T08:00", "2024-03-11T09:00", kShift,
              {{"Weekday", 8 * 60, 0b0011111}, {"Weekend", 18 * 60, 0b0010000}}),
      ElementsAre("2024-03-08 Weekday=10", "2024-03-08 Weekend=62", "2024-03-11 Weekday=1"));
}

TEST(CalendarTest, DaysWeeksAndMonthsFollowTheWallClock) {
  EXPECT_THAT(Buckets("2024-03-31", "2024-04-01T12:00", kDay),
              ElementsAre("2024-03-31=23", "2024-04-01=12"));
  EXPECT_THAT(Buckets("2020-12-27", "2021-01-05", kWeek),
              ElementsAre("2020-W52=24", "2020-W53=168", "2021-W01=24"));
  EXPECT_THAT(Buckets("2024-12-30", "2025-01-01", kWeek), ElementsAre("2025-W01=48"));
  EXPECT_THAT(Buckets("2024-01-31", "2024-04-01", kMonth),
              ElementsAre("2024-01=24", "2024-02=696", "2024-03=743"));
}

TEST(CalendarTest, BucketsTileAnyPeriodEvenWhereTheClocksSkipMidnightOrADay) {
  std::mt19937_64 random(1);
  for (const char* name : {"America/Sao_Paulo", "Pacific/Apia", "Australia/Lord_Howe"}) {
    for (const BucketSize size : {kShift, kDay, kWeek, kMonth}) {
      const Micros from =
          Local("2011-01-01", Zone(name)) + static_cast<Micros>(random() % (90 * fabtrack::kDay));
      const Period period = {from, from + (400 * fabtrack::kDay)};
      Micros reached = from;
      for (const Bucket& bucket :
           Require(Divide(period, size, Zone(name), {{"A", 10}, {"B", 30}, {"C", 135}}))) {
        ASSERT_EQ(bucket.period.from, reached);
        ASSERT_FALSE(bucket.period.empty() || bucket.label.empty());
        reached = bucket.period.to;
      }
      EXPECT_EQ(reached, period.to);
    }
  }
}

TEST(CalendarTest, RefusesTooManyBucketsAndShiftsWithNoCalendar) {
  EXPECT_TRUE(absl::IsInvalidArgument(Divide({0, 10'001 * fabtrack::kDay}, kDay, {}, {}).status()));
  EXPECT_EQ(Require(Divide({0, 10'000 * fabtrack::kDay}, kDay, {}, {})).size(), 10'000);
  EXPECT_TRUE(absl::IsFailedPrecondition(Divide({0, fabtrack::kDay}, kShift, {}, {}).status()));
}

TEST(CalendarTest, AWindowOfWeeksStartsAtTheSameTimeOfDay) {
  const absl::TimeZone zone = Zone("Europe/Berlin");
  EXPECT_EQ(WeeksBefore(Local("2024-04-15", zone), 4, zone), Local("2024-03-18", zone));
}

}  // namespace
}  // namespace fabtrack::e10
