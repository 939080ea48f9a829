// A short, seeded choice of the faults that `./dev soak` runs at length.

#include "tests/cluster/trial/faults.h"

#include <gmock/gmock.h>

#include <cstdint>
#include <string>

#include "tests/cluster/trial/checks.h"

namespace fabtrack::faults {
namespace {

void ExpectPromisesKept(uint32_t seed, const Words& faults) {
  Site site(kTrialSite);
  Trial trial(site, seed);
  for (const std::string& name : faults) trial.Suffer(FindFault(name));
  const History history = trial.Finish();
  EXPECT_THAT(CheckAll(history), testing::IsEmpty()) << site.LogEnds();
  EXPECT_FALSE(history.reads.empty());
}

TEST(FaultTest, ThePromisesHoldWhenLeadersDieOrPause) {
  ExpectPromisesKept(1,
                     {"lose-both-leaders", "die-after-append", "pause-in-append", "cut-all-power"});
}

TEST(FaultTest, ThePromisesHoldWithABadNetworkDiskOrClock) {
  ExpectPromisesKept(2, {"cut-incoming", "fill-disk", "hang-disk", "jump-clock"});
}

TEST(FaultTest, TrimmingKeepsWhatOnlyOneFileHas) {
  ExpectPromisesKept(3, {"trim-past-dead-node", "fill-log"});
}

}  // namespace
}  // namespace fabtrack::faults
