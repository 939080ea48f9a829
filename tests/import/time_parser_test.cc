#include "import/time_parser.h"

#include <string>
#include <utility>

#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "tests/import/support.h"

namespace fabtrack::importing {
namespace {

using testing::ElementsAre;

// The time in UTC, or why there is none. Local times are those of Taipei, at +08:00.
std::string ReadTime(const std::string& text, TimeOptions options = {}) {
  options.zone = absl::FixedTimeZone(8 * 3600);
  const absl::StatusOr<Instant> instant = TimeParser(std::move(options)).Parse(text);
  if (!instant.ok()) return "refused: " + std::string(instant.status().message());
  return absl::FormatTime("%Y-%m-%d %H:%M:%E*S", absl::FromUnixMicros(instant->earlier),
                          absl::UTCTimeZone());
}

TEST(TimeParserTest, CommonSpellingsGiveTheSameInstant) {
  for (const char* text : {"2024-03-04T05:30:00Z",
                           "2024-03-04t05:30:00z",
                           "2024-03-04 05:30 UTC",
                           "2024-03-04T11:00:00+05:30",
                           "2024-03-04 00:30:00 -0500",
                           "2024-03-04 06:30:00+01",
                           "2024-03-04 13:30 GMT+8",
                           "20240304T053000Z",
                           "2024-03-04 13:30",
                           "2024/3/4 1:30:00 PM",
                           "2024.03.04 13.30.00",
                           "4-Mar-2024 13:30",
                           "March 4, 2024, 1:30\u202Fpm",
                           "2024/3/4 下午 01:30:00",
                           "2024年3月4日 13:30",
                           "2024. 3. 4. 오후 1:30:00",
                           "2024030413300000",
                           "20240304133000",
                           "240304133000",
                           "45355.5625",
                           "45355,5625"}) {
    EXPECT_EQ(ReadTime(text), "2024-03-04 05:30:00") << text;
  }
}

TEST(TimeParserTest, FractionsAreKeptToTheMicrosecond) {
  EXPECT_EQ(ReadTime("2024-03-04T05:30:00.123456789Z"), "2024-03-04 05:30:00.123456");
  EXPECT_EQ(ReadTime("2024-03-04 13:30:00,5"), "2024-03-04 05:30:00.5");
  EXPECT_EQ(ReadTime("2024030413300025"), "2024-03-04 05:30:00.25");
}

TEST(TimeParserTest, MidnightAndNoon) {
  EXPECT_EQ(ReadTime("2024-03-04 12:05 AM"), "2024-03-03 16:05:00");
  EXPECT_EQ(ReadTime("2024-03-04 12:05 PM"), "2024-03-04 04:05:00");
  EXPECT_EQ(ReadTime("2024-02-29T24:00:00Z"), "2024-03-01 00:00:00");
}

TEST(TimeParserTest, ARoundedDateNumberGivesWholeSeconds) {
  EXPECT_EQ(ReadTime("45355.041667"), "2024-03-03 17:00:00");
  EXPECT_EQ(ReadTime("43893.5", {.date_system = DateSystem::k1904}), "2024-03-04 04:00:00");
}

TEST(TimeParserTest, WhatIsNoTimeIsRefused) {
  for (const char* text : {"2023-02-29 10:00",
                           "2024-13-01 10:00",
                           "2024-03-04 24:01",
                           "2024-03-04 10:60",
                           "2024-03-04 13:30 PM",
                           "2024-03-04 10:30 CST",
                           "2024-03-04 10:30+25:00",
                           "2024-03-04 10.30",
                           "2024-03-04 10:30.5",
                           "2024-03-04 10",
                           "2024-03-04T",
                           "2024-03-04 10:3",
                           "2024-03",
                           "10:30",
                           "2024-03-04T10:30:00Z x",
                           "1900-01-01 00:00",
                           "1970-01-01T00:00:00Z",
                           "0000-00-00 00:00:00",
                           "1709510400000000",
                           "NULL",
                           "3/3/202 10:00",
                           "Mar Mar 2024 10:00",
                           "30:00.0",
                           "12"}) {
    EXPECT_THAT(ReadTime(text), Says("refused")) << text;
  }
}

TEST(TimeParserTest, ATimeIn1970IsOfAClockThatWasNotSet) {
  EXPECT_THAT(ReadTime("1970-12-31T23:59:59Z"), Says("refused", "clock was probably not set"));
  EXPECT_EQ(ReadTime("1971-01-01T00:00:00Z"), "1971-01-01 00:00:00");
}

TEST(TimeParserTest, CountsSince1970NeedTheirUnit) {
  EXPECT_THAT(ReadTime("1709510400"), Says("time_format: epoch_s"));
  EXPECT_EQ(ReadTime("1709510400.25", {.format = "epoch_s"}), "2024-03-04 00:00:00.25");
  EXPECT_EQ(ReadTime("1709510400250", {.format = "epoch_ms"}), "2024-03-04 00:00:00.25");
  EXPECT_THAT(ReadTime("1709510400", {.format = "epoch_ms"}), Says("refused"));
  EXPECT_THAT(ReadTime("1709510400250", {.format = "epoch_s"}), Says("refused"));
}

TEST(TimeParserTest, NoFormatIsAdvisedWhereNoneApplies) {
  EXPECT_EQ(TimeParser({.source = TimeSource::kValueInMap}).Parse("1709510400").status().message(),
            "is not a date and time; write it as 2024-03-14 13:30:00");
}

TEST(TimeParserTest, AStrptimeFormatIsLocalUnlessItHasAnOffset) {
  EXPECT_EQ(ReadTime("3/4/24 1:30 PM", {.format = "%m/%d/%y %I:%M %p"}), "2024-03-04 05:30:00");
  EXPECT_EQ(ReadTime("04.03.2024 06:30 +0100", {.format = "%d.%m.%Y %H:%M %z"}),
            "2024-03-04 05:30:00");
  EXPECT_EQ(ReadTime("20240304 053000.5Z", {.format = "%Y%m%d %H%M%S.%fZ"}),
            "2024-03-04 05:30:00.5");
  EXPECT_THAT(ReadTime("13/4/2024 1:30", {.format = "%m/%d/%Y %H:%M"}), Says("does not fit"));
}

TEST(TimeParserTest, AFormatThatLeavesSomethingToChanceIsRefused) {
  for (const char* format : {"%m/%d %H:%M", "%F %I:%M", "%F %H:%M %p", "%F %T %Z", "yyyy-MM-dd"}) {
    EXPECT_FALSE(CheckTimeFormat(format).ok()) << format;
  }
}

Lines DatesOf(const std::string& first, const std::string& second, ReadOptions options = {}) {
  options.zone = absl::UTCTimeZone();
  return EventsOf({"time,entity,state\n" + first + " 10:00,A,PRD\n" + second + " 10:00,B,PRD\n"},
                  "", std::move(options));
}

TEST(DateOrderTest, ALaterRowDecidesForTheWholeFile) {
  EXPECT_THAT(DatesOf("01/02/2024", "13/02/2024"),
              ElementsAre("2024-02-01 10:00:00 A PRD", "2024-02-13 10:00:00 B PRD"));
  EXPECT_THAT(DatesOf("01/02/2024", "02/13/2024"),
              ElementsAre("2024-01-02 10:00:00 A PRD", "2024-02-13 10:00:00 B PRD"));
}

TEST(DateOrderTest, WithNoProofTheUserMustSay) {
  EXPECT_THAT(DatesOf("01/02/2024", "03/02/2024"), ElementsAre(Says("1.csv:2: ", "--date-order")));
  EXPECT_THAT(DatesOf("01/02/2024", "03/02/2024", {.date_order = DateOrder::kMonthFirst}),
              ElementsAre("2024-01-02 10:00:00 A PRD", "2024-03-02 10:00:00 B PRD"));
}

TEST(DateOrderTest, RowsThatDisagreeRefuseTheFile) {
  EXPECT_THAT(DatesOf("13/02/2024", "02/14/2024"), ElementsAre(Says("1.csv:2: ", "line 3")));
}

TEST(DateOrderTest, ATwoDigitYearProvesNothing) {
  EXPECT_THAT(DatesOf("24/03/04", "24/03/05"), ElementsAre(Says("1.csv:2: ", "two-digit year")));
  EXPECT_THAT(DatesOf("24/03/04", "24-Mar-05", {.date_order = DateOrder::kYearFirst}),
              ElementsAre("2024-03-04 10:00:00 A PRD", "2024-03-05 10:00:00 B PRD"));
}

}  // namespace
}  // namespace fabtrack::importing
