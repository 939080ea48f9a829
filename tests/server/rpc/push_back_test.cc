// The C++ client waits out a refusal for load, and not one for a fixed limit.

#include "proto/support/push_back.h"

#include <gmock/gmock.h>

#include "absl/strings/str_cat.h"
#include "clients/cpp/resending_stream.h"
#include "fabtrack/v1/correction.pb.h"
#include "fabtrack/v1/plant.pb.h"
#include "server/rpc/open_calls.h"
#include "tests/support/daemon/listening_daemon.h"
#include "tests/support/daemon/test_daemon.h"
#include "tests/support/faulty_disk.h"

namespace fabtrack::test {
namespace {

const Patience& ExpectingNoWait() {
  static const Patience kPatience = {.pause = [](absl::Duration) {
    ADD_FAILURE() << "it waited";
    return false;
  }};
  return kPatience;
}

v1::Batch NumberedBatch(int sequence) {
  v1::Batch batch;
  batch.set_source("host");
  batch.set_sequence(sequence);
  *batch.add_events() = StateEvent("01:00", absl::StrCat("T", sequence), "PRD");
  return batch;
}

TEST(PushBackTest, AStreamWaitsForRoomAndThenStoresEachBatchOnce) {
  const ListeningDaemon daemon;
  const Client client = daemon.Connect();
  std::vector<std::unique_ptr<Stream>> others(server::kMaxCallsPerLane);
  for (auto& other : others) {
    other = Require(client.OpenStream<v1::StreamBatchesRequest>());
    v1::StreamBatchesResponse response;
    ASSERT_TRUE(other->Write(v1::StreamBatchesRequest()) && other->Read(response));
  }

  std::vector<std::string> news;
  std::vector<int64_t> pauses_ms;
  const Patience patience = {.tell = [&](const std::string& line) { news.push_back(line); },
                             .pause =
                                 [&](absl::Duration pause) {
                                   if (others.empty()) return true;
                                   pauses_ms.push_back(absl::ToInt64Milliseconds(pause));
                                   if (pauses_ms.size() == 6) others.clear();
                                   return true;
                                 }};
  std::vector<int64_t> revisions;
  ResendingStream stream(client, patience, [&](const v1::Ack& ack) {
    EXPECT_FALSE(ack.duplicate());
    revisions.push_back(ack.revision());
    return absl::OkStatus();
  });
  for (int sequence = 1; sequence <= 3; ++sequence) {
    v1::Batch batch = NumberedBatch(sequence);
    Require(stream.Send(batch));
  }
  Require(stream.Flush());
  EXPECT_THAT(revisions, testing::ElementsAre(1, 2, 3));
  EXPECT_THAT(pauses_ms, testing::ElementsAre(200, 400, 800, 1'600, 2'000, 2'000));
  EXPECT_THAT(news, testing::ElementsAre(testing::HasSubstr("limit of 4096 open calls"),
                                         testing::HasSubstr("going on")));
}

TEST(PushBackTest, AHostIsToldToWaitForRoomOnAFullDisk) {
  FaultyDisk disk;
  const ListeningDaemon daemon;
  v1::SendBatchRequest request;
  *request.mutable_batch() = NumberedBatch(1);
  disk.Fail(FaultyDisk::Fault::kFull);
  const absl::Status status = daemon.Connect().Call<v1::SendBatchResponse>(request).status();
  EXPECT_TRUE(IsPushBack(status)) << status;
  EXPECT_TRUE(IsPushBack(
      daemon.Connect()
          .Call<v1::StartImportResponse>(FromYaml<v1::StartImportRequest>("files: {name: a.csv}"))
          .status()));
}

TEST(PushBackTest, AFixedLimitOfTheDaemonIsNotWaitedFor) {
  v1::ApplyPlantRequest request;
  for (int t = 0; t < 1'000; ++t) {
    v1::Tool& tool = *request.mutable_plant()->add_tools();
    tool.set_name(absl::StrCat("T", t));
    for (int m = 0; m < 200; ++m) tool.add_modules()->set_name(absl::StrCat("M", m));
  }
  const ListeningDaemon daemon;
  EXPECT_TRUE(absl::IsResourceExhausted(
      CallPatiently<v1::ApplyPlantResponse>(daemon.Connect(), ExpectingNoWait(), request)
          .status()));
}

TEST(PushBackTest, ABatchThatIsTooLargeForGrpcIsNotWaitedFor) {
  const ListeningDaemon daemon;
  v1::SendBatchRequest request;
  request.mutable_batch()->add_events()->mutable_reason()->resize(server::kMaxRequestBytes, 'r');
  EXPECT_TRUE(absl::IsResourceExhausted(
      CallPatiently<v1::SendBatchResponse>(daemon.Connect(), ExpectingNoWait(), request).status()));

  ResendingStream stream(daemon.Connect(), ExpectingNoWait(),
                         [](const v1::Ack&) { return absl::OkStatus(); });
  Require(stream.Send(*request.mutable_batch()));
  EXPECT_TRUE(absl::IsResourceExhausted(stream.Flush()));
}

}  // namespace
}  // namespace fabtrack::test
