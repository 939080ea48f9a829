#include "clients/gem/host/tool_clock.h"

#include <gtest/gtest.h>

#include <string>

#include "absl/time/time.h"

namespace fabtrack::gem {
namespace {

// Reads a time of a tool in Berlin, and writes it in UTC.
std::string BerlinTime(const std::string& text, Micros near = 0) {
  absl::TimeZone zone;
  EXPECT_TRUE(absl::LoadTimeZone("Europe/Berlin", &zone));
  const std::optional<Micros> time = ParseToolTime(secs::Item::Ascii(text), zone, near);
  if (!time) return "none";
  return absl::FormatTime("%F %H:%M:%E*S", absl::FromUnixMicros(*time), absl::UTCTimeZone());
}

TEST(ToolTimeTest, AllThreeFormatsAreRead) {
  EXPECT_EQ(BerlinTime("240304080910"), "2024-03-04 07:09:10");
  EXPECT_EQ(BerlinTime("2024070408091025"), "2024-07-04 06:09:10.25");
  EXPECT_EQ(BerlinTime("2024-03-04T08:09:10.5Z"), "2024-03-04 08:09:10.5");
  EXPECT_EQ(BerlinTime("2024-03-04T08:09:10.5+08:00"), "2024-03-04 00:09:10.5");
}

TEST(ToolTimeTest, ARepeatedHourIsTheNearerOne) {
  EXPECT_EQ(BerlinTime("241027023000"), "2024-10-27 00:30:00");
  EXPECT_EQ(BerlinTime("241027023000", 2'000'000'000 * kSecond), "2024-10-27 01:30:00");
}

TEST(ToolTimeTest, WhatIsNoTimeIsRefused) {
  for (const char* text : {"", "000000000000", "240231080910", "240304250000", "2024-03-04", "x"}) {
    EXPECT_EQ(BerlinTime(text), "none") << text;
  }
}

}  // namespace
}  // namespace fabtrack::gem
