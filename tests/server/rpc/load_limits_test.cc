// What keeps callers from using up the daemon's memory.

#include <gmock/gmock.h>

#include <atomic>
#include <thread>

#include "absl/strings/str_cat.h"
#include "fabtrack/v1/history.pb.h"
#include "fabtrack/v1/ingest.pb.h"
#include "google/protobuf/io/zero_copy_stream_impl_lite.h"
#include "proto/support/push_back.h"
#include "server/access/parse_cost.h"
#include "tests/support/daemon/listening_daemon.h"
#include "tests/support/daemon/raw_call.h"

namespace fabtrack::test {
namespace {

using testing::HasSubstr;

constexpr const char* kSendBatch = "/fabtrack.v1.IngestService/SendBatch";
constexpr size_t kNearlyTheLimit = (size_t{16} << 20) - 100;

std::string Repeat(const std::string& piece, size_t bytes) {
  std::string all;
  while (all.size() < bytes) all += piece;
  return all;
}

absl::StatusOr<size_t> CostOfBatch(const std::string& wire) {
  google::protobuf::io::ArrayInputStream in(wire.data(), static_cast<int>(wire.size()));
  return server::EstimateParseCost(*v1::Batch::descriptor(), in);
}

std::string EventField(const std::string& event) {
  return WireField(v1::Batch::kEventsFieldNumber, event);
}

absl::Status SendOneEvent(const Client& client, size_t reason_bytes) {
  v1::SendBatchRequest request;
  request.mutable_batch()->add_events()->mutable_reason()->resize(reason_bytes, 'r');
  return client.Call<v1::SendBatchResponse>(request).status();
}

// Returns once the snapshot has come.
absl::StatusOr<std::unique_ptr<Stream>> OpenWatch(const Client& client) {
  ASSIGN_OR_RETURN(auto watch, client.OpenStream<v1::WatchRequest>());
  watch->Write(v1::WatchRequest());
  if (v1::WatchResponse snapshot; !watch->Read(snapshot)) return watch->Finish();
  return watch;
}

TEST(ParseCostTest, TheFullestBatchThatIsAllowedPasses) {
  v1::Event event;
  ASSERT_TRUE(event.ParseFromString(WireField(1, "T") + WireField(3, "PRD") + WireField(5, "u") +
                                    WireField(6, "r") + WireField(8, "p") + WireField(9, "SBY")));
  event.mutable_time()->set_seconds(1);
  event.mutable_time()->set_nanos(1);
  event.set_cycles(1);
  event.set_fallback(true);
  event.mutable_automation()->set_state(v1::Automation::STATE_E116_BUSY);
  event.mutable_automation()->set_task_type(2);
  event.mutable_automation()->set_loading(true);
  for (int i = 0; i < 32; ++i) (*event.mutable_labels())[absl::StrCat(i)] = "v";
  const std::string one = EventField(event.SerializeAsString());
  EXPECT_GT(Require(CostOfBatch(Repeat(one, 10'000 * one.size()))), 10'000 * sizeof event);
}

TEST(ParseCostTest, SmallValuesCountWhereverTheyAre) {
  constexpr size_t kBytes = size_t{8} << 20;
  const std::string unknown_number = "\x78\x01";
  for (const std::string& wire :
       {EventField(Repeat(WireField(v1::Event::kLabelsFieldNumber, ""), kBytes)),
        Repeat(WireField(15, ""), kBytes), Repeat(unknown_number, kBytes)}) {
    EXPECT_THAT(CostOfBatch(wire).status().ToString(), HasSubstr("over 96 MiB"));
  }
}

TEST(ParseCostTest, WhatCannotBeCountedIsRefused) {
  const std::string group = "\x7B\x78\x01\x7C";
  const std::string cut_short = WireField(15, "abc").substr(0, 3);
  for (const std::string& wire : {group, cut_short, EventField(cut_short), std::string(1, '\0')}) {
    EXPECT_THAT(CostOfBatch(wire).status().ToString(), HasSubstr("not a valid fabtrack.v1.Batch"));
  }
}

TEST(LoadLimitsTest, MillionsOfEmptySubmessagesAreRefusedUnparsed) {
  const ListeningDaemon daemon;
  const std::string request = WireField(1, Repeat(EventField(""), kNearlyTheLimit));
  EXPECT_THAT(RawCall(daemon.port(), {kSendBatch, request}).status().ToString(),
              HasSubstr("over 96 MiB"));
}

TEST(LoadLimitsTest, ARequestMayHave16MibAndNoCompression) {
  const ListeningDaemon daemon;
  EXPECT_EQ(SendOneEvent(daemon.Connect(), kNearlyTheLimit), absl::OkStatus());
  EXPECT_TRUE(absl::IsResourceExhausted(SendOneEvent(daemon.Connect(), size_t{16} << 20)));
  const RawRequest packed = {kSendBatch, WireField(15, std::string(10'000, 'x')), "", true};
  EXPECT_TRUE(absl::IsUnimplemented(RawCall(daemon.port(), packed).status()));
}

TEST(LoadLimitsTest, WatchesBeyondTheLimitAreRefusedWhileIngestGoesOn) {
  const ListeningDaemon daemon;
  const Client client = daemon.Connect();
  std::vector<std::unique_ptr<Stream>> watches(4'096);
  for (auto& watch : watches) watch = Require(OpenWatch(client));
  EXPECT_THAT(OpenWatch(client).status().ToString(), HasSubstr("limit of 4096 open calls"));
  EXPECT_EQ(SendOneEvent(client, 1), absl::OkStatus());

  // The daemon learns a moment later that one has gone.
  watches.pop_back();
  absl::Status next;
  do {
    next = OpenWatch(client).status();
  } while (absl::IsResourceExhausted(next));
  EXPECT_EQ(next, absl::OkStatus());
}

TEST(LoadLimitsTest, RequestsThatPileUpAreRefusedUntilThereIsRoomAgain) {
  // Each write reads the clock, so a clock that waits stands for a disk that does.
  std::atomic<bool> stalled = false;
  const ListeningDaemon daemon({.clock = [&] {
    stalled.wait(true);
    return absl::Now();
  }});
  const Client client = daemon.Connect();
  stalled = true;
  std::vector<absl::Status> outcomes(18);  // Of 15 MiB each, so that 17 fit.
  {
    std::vector<std::jthread> senders;
    for (absl::Status& outcome : outcomes) {
      senders.emplace_back([&] {
        outcome = SendOneEvent(client, size_t{15} << 20);
        stalled = false;
        stalled.notify_all();
      });
    }
  }
  EXPECT_EQ(std::ranges::count_if(outcomes, IsPushBack), 1);
  EXPECT_EQ(std::ranges::count(outcomes, absl::OkStatus()), 17);
  EXPECT_EQ(SendOneEvent(client, size_t{15} << 20), absl::OkStatus());
}

}  // namespace
}  // namespace fabtrack::test
