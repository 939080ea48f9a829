// Reports cannot starve a write, whichever RPC it is.

#include <gmock/gmock.h>

#include <atomic>
#include <latch>
#include <string>
#include <thread>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "fabtrack/v1/history.pb.h"
#include "proto/support/rpc_path.h"
#include "server/rpc/open_calls.h"
#include "tests/support/daemon/listening_daemon.h"
#include "tests/support/daemon/raw_call.h"

namespace fabtrack::test {
namespace {

// An RPC counts as a write unless its verb says otherwise, so that a new one cannot be overlooked.
bool MayWrite(const server::Method& method) {
  return std::ranges::none_of(
      std::array{"Get", "List", "Watch", "Check", "Preview", "Export", "Summarize", "Rank",
                 "Qualify"},
      [&](const char* verb) { return method.descriptor->name().starts_with(verb); });
}

TEST(LanesTest, OnAClusterEveryRpcThatWritesGoesToTheLeader) {
  std::vector<std::string> others;
  for (const server::Method& method : server::Methods()) {
    if (MayWrite(method) && method.place != server::Place::kLeader)
      others.push_back(method.descriptor->name());
  }
  EXPECT_THAT(others, testing::UnorderedElementsAre("Verify", "Rebuild", "Backup"));
}

TEST(LanesTest, EveryRpcThatWritesIsAnsweredWhileReportsHoldAllThreadsForReading) {
  // A report reads the clock, so a clock that waits stands for a report that takes long.
  std::atomic<int> to_stall = 0;
  std::latch stalled(server::kReadThreads);
  std::latch released(1);
  const auto clock = [&] {
    if (to_stall-- > 0) {
      stalled.count_down();
      released.wait();
    }
    return absl::Now();
  };
  const ListeningDaemon daemon({.clock = clock, .background = false});
  const Client client = daemon.Connect();
  to_stall = server::kReadThreads;
  std::vector<std::jthread> readers(server::kReadThreads);
  for (std::jthread& reader : readers) {
    reader = std::jthread(
        [&] { Require(client.Call<v1::ListStatusesResponse>(v1::ListStatusesRequest())); });
  }
  const absl::Cleanup release = [&] { released.count_down(); };
  stalled.wait();

  for (const server::Method& method : server::Methods()) {
    if (!MayWrite(method)) continue;
    SCOPED_TRACE(method.descriptor->name());
    ASSERT_NE(method.lane, server::Lane::kRead);
    // The request is empty, which most handlers refuse.
    const absl::Status status = RawCall(daemon.port(), {PathOf(*method.descriptor)}).status();
    EXPECT_TRUE(status.ok() || absl::IsInvalidArgument(status) || absl::IsNotFound(status) ||
                (method.descriptor->name() == "ResignLeader" && absl::IsFailedPrecondition(status)))
        << status;
  }
}

}  // namespace
}  // namespace fabtrack::test
