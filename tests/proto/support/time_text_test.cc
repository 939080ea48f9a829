#include "proto/support/time_text.h"

#include <optional>

#include "gtest/gtest.h"

namespace fabtrack {
namespace {

constexpr absl::Time kMarch4 = absl::FromUnixSeconds(1'709'510'400);

TEST(TimeText, ReadsATimeWithAnOffset) {
  for (const char* text : {"2024-03-04T00:00:00Z", "2024-03-04t00:00z", "2024-03-04 08:00+08:00",
                           "2024-03-03T19:00:00.000-05:00", "2024-03-04 08:00:00 +0800"}) {
    EXPECT_EQ(ParseRfc3339(text), kMarch4) << text;
    EXPECT_EQ(ParseWallClock(text), std::nullopt) << text;
  }
}

TEST(TimeText, ReadsAWallClockTimeOrADate) {
  for (const char* text : {"2024-03-04", "2024-03-04 00:00", "2024-03-04T00:00:00"}) {
    EXPECT_EQ(ParseWallClock(text), kMarch4) << text;
    EXPECT_EQ(ParseRfc3339(text), std::nullopt) << text;
  }
}

TEST(TimeText, RefusesWhatIsNoTime) {
  for (const char* text : {"", "2024", "04-03-24", "03/04/2024", "2023-02-29", "0000-01-01",
                           "2024-03-04 25:00", "2024-03-04 08:00 PM", "infinite-future"}) {
    EXPECT_EQ(ParseRfc3339(text), std::nullopt) << text;
    EXPECT_EQ(ParseWallClock(text), std::nullopt) << text;
  }
}

TEST(TimeText, ReadsDurationsUpToWeeks) {
  EXPECT_EQ(ParseDuration("1h30m"), absl::Minutes(90));
  EXPECT_EQ(ParseDuration("1.5d"), absl::Hours(36));
  EXPECT_EQ(ParseDuration("13w"), absl::Hours(2184));
  for (const char* text : {"", "5", "w", "-1h", "inf", "1h2d", "1w2d", "3mo", "99999999999w"}) {
    EXPECT_EQ(ParseDuration(text), std::nullopt) << text;
  }
}

TEST(TimeText, WritesAFractionOnlyIfThereIsOne) {
  EXPECT_EQ(FormatRfc3339(kMarch4), "2024-03-04T00:00:00Z");
  EXPECT_EQ(FormatRfc3339(kMarch4 + absl::Microseconds(1500)), "2024-03-04T00:00:00.0015Z");
}

}  // namespace
}  // namespace fabtrack
