// The real daemon under load while it is killed, backed up, stalled or out of disk.

#include <gmock/gmock.h>
#include <sys/resource.h>

#include <filesystem>
#include <random>
#include <thread>

#include "clients/cpp/client.h"
#include "fabtrack/v1/admin.pb.h"
#include "fabtrack/v1/history.pb.h"
#include "fabtrack/v1/ingest.pb.h"
#include "fabtrack/v1/metrics.pb.h"
#include "tests/e2e/programs.h"
#include "tests/support/value.h"

namespace fabtrack::e2e {
namespace {

using test::Require;
using testing::HasSubstr;

constexpr int kTools = 50;
constexpr int64_t kStart = 1'700'000'000;

// Batch n gives each tool one failure, so a report counts the batches that are stored.
v1::StreamBatchesRequest Batch(int64_t n, size_t reason_bytes) {
  v1::StreamBatchesRequest request;
  request.mutable_batch()->set_source("host");
  request.mutable_batch()->set_sequence(n);
  for (int i = 0; i < 2 * kTools; ++i) {
    v1::Event& event = *request.mutable_batch()->add_events();
    event.set_entity("T" + std::to_string(i / 2));
    event.mutable_time()->set_seconds(kStart + (2 * n) + (i % 2));
    event.set_state(i % 2 == 0 ? "PRD" : "5300");
    event.set_reason(std::string(reason_bytes, 'r'));
  }
  return request;
}

// Sends batches from `first` on with several in flight, until `wanted` is acked or the stream
// breaks. Gives the last that was acked.
int64_t SendUntilAcked(Stream& stream, int64_t first, int64_t wanted, size_t reason_bytes = 100) {
  constexpr int64_t kInFlight = 4;
  int64_t acked = first - 1;
  v1::StreamBatchesResponse response;
  for (int64_t next = first; acked < wanted; acked = response.ack().sequence()) {
    while (next <= acked + kInFlight) stream.Write(Batch(next++, reason_bytes));
    if (!stream.Read(response)) break;
  }
  return acked;
}

// All tools must agree.
int64_t CountBatches(const Client& client) {
  v1::ListReportsRequest request;
  request.mutable_period()->mutable_from()->set_seconds(kStart);
  const auto response = Require(client.Call<v1::ListReportsResponse>(request));
  if (response.reports().empty()) return 0;
  EXPECT_EQ(response.reports_size(), kTools);
  const int64_t count = response.reports(0).quantities().failures();
  for (const v1::Report& report : response.reports())
    EXPECT_EQ(report.quantities().failures(), count);
  return count;
}

std::unique_ptr<Stream> OpenIngest(const Client& client) {
  return Require(client.OpenStream<v1::StreamBatchesRequest>());
}

Client ClientOf(const RunningDaemon& daemon) { return Require(Client::Connect(daemon.address())); }

TEST(KillTest, EveryAckedBatchIsThereAfterEachOfManyKills) {
  const ScratchFolder folder;
  std::mt19937 random(1);
  int64_t acked = 0;
  for (int life = 0; life < 40; ++life) {
    RunningDaemon daemon(folder.Path("fab.db"));
    const Client client = ClientOf(daemon);
    ASSERT_GE(CountBatches(client), acked);
    if (life % 8 == 7) {
      ASSERT_EQ(daemon.Run({"verify"}).exit_code, 0);
    }
    // A reader that never rests keeps the projector in its rounds, so that kills land there too.
    const std::jthread reader([&] {
      while (client.Call<v1::ListStatusesResponse>(v1::ListStatusesRequest()).ok()) {
      }
    });
    const auto stream = OpenIngest(client);
    acked = SendUntilAcked(*stream, acked + 1, acked + 1 + static_cast<int64_t>(random() % 25));
    daemon.Stop(SIGKILL);
    for (v1::StreamBatchesResponse late; stream->Read(late);) acked = late.ack().sequence();
  }
  EXPECT_GT(acked, 400);
}

TEST(BackupTest, ACopyTakenUnderLoadRestoresWithAllThatWasAckedBefore) {
  const ScratchFolder folder;
  RunningDaemon daemon(folder.Path("fab.db"));
  const Client client = ClientOf(daemon);
  SendUntilAcked(*OpenIngest(client), 1, 100);
  const auto stream = OpenIngest(client);
  std::jthread load([&] { SendUntilAcked(*stream, 101, 5'000); });
  const Outcome backup = daemon.Run({"backup", folder.Path("copy.db"), "--format", "csv"});
  stream->Cancel();
  load.join();
  ASSERT_EQ(backup.exit_code, 0) << backup.err;
  const int64_t revision = std::stoll(ParseCsv(backup.out).at(0).at("revision"));
  EXPECT_GE(revision, 100);
  EXPECT_THAT(daemon.Run({"backup", folder.Path("copy.db")}).err, HasSubstr("exists"));

  // The steps of docs/operations.md.
  daemon.Stop(SIGKILL);
  for (const char* name : {"fab.db", "fab.db-wal", "fab.db-shm"}) {
    std::filesystem::remove(folder.Path(name));
  }
  std::filesystem::copy(folder.Path("copy.db"), folder.Path("fab.db"));
  const RunningDaemon restored(folder.Path("fab.db"));
  EXPECT_EQ(restored.Run({"verify"}).exit_code, 0);
  EXPECT_EQ(CountBatches(ClientOf(restored)), revision);
  v1::GetSourceRequest source;
  source.set_source("host");
  EXPECT_EQ(Require(ClientOf(restored).Call<v1::GetSourceResponse>(source)).last_sequence(),
            revision);
}

TEST(BackupTest, OneTakenUnderLoadNeedsNoLogAndItsViewsAreComplete) {
  const ScratchFolder folder;
  RunningDaemon daemon(folder.Path("fab.db"));
  const Client client = ClientOf(daemon);
  SendUntilAcked(*OpenIngest(client), 1, 20);
  const auto stream = OpenIngest(client);
  std::jthread load([&] { SendUntilAcked(*stream, 21, 5'000); });
  const std::string copy = folder.Path("copy.db");
  const Outcome backup = daemon.Run({"backup", copy, "--format", "csv"});
  stream->Cancel();
  load.join();
  ASSERT_EQ(backup.exit_code, 0) << backup.err;
  const int64_t batches = std::stoll(ParseCsv(backup.out).at(0).at("revision"));

  const auto ask = [&] {
    return Process({"/usr/bin/env", "sqlite3", "-readonly", copy,
                    "PRAGMA journal_mode; SELECT count(*) FROM state_history"})
        .Wait()
        .out;
  };
  const std::string expected = "delete\n" + std::to_string(2 * batches * kTools) + "\n";
  EXPECT_EQ(ask(), expected);
  EXPECT_EQ(RunFabtrack({"--db", copy, "verify"}).exit_code, 0);
  EXPECT_EQ(ask(), expected);
}

TEST(StalledClientTest, HoldsUpNeitherIngestNorTheFoldingOfTheLog) {
  constexpr size_t kReasonBytes = 2'000;
  const ScratchFolder folder;
  RunningDaemon daemon(folder.Path("fab.db"));
  const Client client = ClientOf(daemon);
  SendUntilAcked(*OpenIngest(client), 1, 50, kReasonBytes);

  const auto watch = Require(client.OpenStream<v1::WatchRequest>());
  watch->Write(v1::WatchRequest());
  const auto backup = Require(client.OpenStream<v1::BackupRequest>());
  backup->Write(v1::BackupRequest());
  v1::BackupResponse first_piece;
  ASSERT_TRUE(backup->Read(first_piece));

  uintmax_t largest_log = 0;
  for (int64_t acked = 50; acked < 600; acked += 25) {
    ASSERT_EQ(SendUntilAcked(*OpenIngest(client), acked + 1, acked + 25, kReasonBytes), acked + 25);
    largest_log = std::max(largest_log, std::filesystem::file_size(folder.Path("fab.db-wal")));
  }
  EXPECT_EQ(daemon.Stop().exit_code, 0);
  EXPECT_LT(largest_log, 160 << 20);
  EXPECT_GT(std::filesystem::file_size(folder.Path("fab.db")), 2 * (160 << 20));
}

TEST(FullDiskTest, WritesAreRefusedWithTheCauseWhileReadsGoOn) {
  const ScratchFolder folder;
  int64_t acked = 0;
  {
    RunningDaemon daemon(folder.Path("fab.db"));
    const Client client = ClientOf(daemon);
    const rlimit four_megabytes = {4 << 20, 4 << 20};
    ASSERT_EQ(prlimit(daemon.pid(), RLIMIT_FSIZE, &four_megabytes, nullptr), 0);
    const auto stream = OpenIngest(client);
    acked = SendUntilAcked(*stream, 1, 10'000);
    EXPECT_THAT(stream->Finish().ToString(), HasSubstr("writes are refused after a failed write"));
    EXPECT_EQ(daemon.Run({"status"}).exit_code, 0);
    EXPECT_EQ(daemon.Stop().exit_code, 0);
  }
  const RunningDaemon daemon(folder.Path("fab.db"));
  EXPECT_GT(acked, 0);
  EXPECT_GE(CountBatches(ClientOf(daemon)), acked);
  EXPECT_EQ(daemon.Run({"verify"}).exit_code, 0);
}

TEST(FullDiskTest, WritesResumeByThemselvesEachTimeThatThereIsRoomAgain) {
  const ScratchFolder folder;
  RunningDaemon daemon(folder.Path("fab.db"));
  const Client client = ClientOf(daemon);
  int64_t acked = 0;
  // The first limit stops the log, and the last one the folding of the log into the file.
  for (const rlim_t megabytes : {2, 6, 40}) {
    const rlimit full = {megabytes << 20, RLIM_INFINITY};
    ASSERT_EQ(prlimit(daemon.pid(), RLIMIT_FSIZE, &full, nullptr), 0);
    const auto stream = OpenIngest(client);
    acked = SendUntilAcked(*stream, acked + 1, 10'000, 1'000);
    EXPECT_TRUE(absl::IsResourceExhausted(stream->Finish()));

    const rlimit freed = {RLIM_INFINITY, RLIM_INFINITY};
    ASSERT_EQ(prlimit(daemon.pid(), RLIMIT_FSIZE, &freed, nullptr), 0);
    ASSERT_THAT(daemon.AwaitLog("writes resume"), HasSubstr("has room again"));
    EXPECT_EQ(CountBatches(client), acked);
  }
  EXPECT_EQ(SendUntilAcked(*OpenIngest(client), acked + 1, acked + 5), acked + 5);
  EXPECT_EQ(daemon.Run({"verify"}).exit_code, 0);
}

}  // namespace
}  // namespace fabtrack::e2e
