#include "clients/demo_fab/simulated_fab.h"

#include <gtest/gtest.h>

#include <map>
#include <set>

namespace fabtrack::demo_fab {
namespace {

std::string Log(uint64_t seed) {
  SimulatedFab fab({.tools = 2, .seed = seed});
  std::string log;
  v1::Event event;
  for (int i = 0; i < 200; ++i) {
    fab.Describe(fab.Next(), event);
    log += event.ShortDebugString();
  }
  return log;
}

TEST(SimulatedFabTest, TheSeedDecidesTheEvents) {
  EXPECT_EQ(Log(1), Log(1));
  EXPECT_NE(Log(1), Log(2));
}

TEST(SimulatedFabTest, EventsComeInOrderAndNoWorkStartsWhileTheKeyGroupIsDown) {
  SimulatedFab fab({.tools = 1});
  std::map<int, int> codes;  // By module, of which the first three are the key group.
  std::set<int> basic_states;
  int64_t time = 0;
  for (int i = 0; i < 50'000; ++i) {
    const Happening happening = fab.Next();
    ASSERT_GE(happening.unix_millis, time);
    time = happening.unix_millis;
    codes[happening.module] = happening.code;
    basic_states.insert(happening.code / 1000);
    if (happening.code < 2000) {
      ASSERT_LT(std::max({codes[0], codes[1], codes[2]}), 4000);
    }
  }
  EXPECT_EQ(basic_states, (std::set{1, 2, 3, 4, 5}));
}

}  // namespace
}  // namespace fabtrack::demo_fab
