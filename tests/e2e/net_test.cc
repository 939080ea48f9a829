// The command `net`.

#include <gmock/gmock.h>

#include "tests/e2e/daemon_fixture.h"

namespace fabtrack::e2e {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;

constexpr const char* kQueueNet = FABTRACK_SOURCE_DIR "/examples/nets/md1k.yaml";

TEST(NetCommandTest, GivesTheDistributionOfTokens) {
  // The figures are from the closed form of the M/D/1/K queue.
  EXPECT_THAT(RunFabtrack({"net", "solve", kQueueNet, "--distribution", "queue"}).out,
              ContainsRegex("The tokens in queue:.* 0 +15.79 +15.79.* 5 +6.436 +100.0"));
  EXPECT_THAT(
      RunFabtrack({"net", "solve", kQueueNet, "--distribution", "queue", "--format", "csv"}).out,
      HasSubstr("\nprob(queue == 5),0.06436189"));
}

TEST(NetCommandTest, SimulatesTheExampleOfTheLibrary) {
  const Outcome outcome =
      RunFabtrack({"net", "simulate", std::string(FABTRACK_SOURCE_DIR) + "/examples/nets/bay.yaml",
                   "--error", "0.05"});
  EXPECT_EQ(outcome.exit_code, 0) << outcome.err;
  EXPECT_THAT(outcome.out, ContainsRegex("The tokens in store:.*Interval.* firings in 8 runs"));
}

}  // namespace
}  // namespace fabtrack::e2e
