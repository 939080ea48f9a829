#include "server/node/catch_up_timer.h"

#include <gmock/gmock.h>

#include <chrono>

namespace fabtrack::server {
namespace {

CatchUpTimer::Time AtSecond(int second) { return CatchUpTimer::Time(std::chrono::seconds(second)); }

// The cluster stores 1,000 revisions a second for a minute, and the node is `lag` seconds behind.
int SecondsCurrentAtLag(int lag) {
  CatchUpTimer timer;
  int current = 0;
  for (int second = 100; second < 160; ++second) {
    timer.Note(AtSecond(second), second * 1'000, (second - lag) * 1'000);
    current += timer.IsNearlyCurrent(AtSecond(second)) ? 1 : 0;
  }
  return current;
}

TEST(CatchUpTimerTest, ANodeIsCurrentByHowLongItLagsAndNotByHowManyRevisions) {
  EXPECT_EQ(SecondsCurrentAtLag(0), 60);
  EXPECT_EQ(SecondsCurrentAtLag(1), 59);  // Its first second proves nothing yet.
  EXPECT_EQ(SecondsCurrentAtLag(6), 0);
}

TEST(CatchUpTimerTest, ANodeThatStandsStillIsCurrentOnlyWhileTheClusterDoesToo) {
  CatchUpTimer timer;
  EXPECT_FALSE(timer.IsNearlyCurrent(AtSecond(0)));
  timer.Note(AtSecond(100), 7, 7);
  timer.Note(AtSecond(105), 8, 7);
  EXPECT_TRUE(timer.IsNearlyCurrent(AtSecond(105)));
  timer.Note(AtSecond(106), 8, 7);
  EXPECT_FALSE(timer.IsNearlyCurrent(AtSecond(106)));
  timer.Note(AtSecond(200), 8, 8);
  EXPECT_TRUE(timer.IsNearlyCurrent(AtSecond(200)));
}

}  // namespace
}  // namespace fabtrack::server
