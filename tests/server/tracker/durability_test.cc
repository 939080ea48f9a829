// An ack is never false, whatever the disk does. The tests are free of gRPC, so that
// ThreadSanitizer can run them too.

#include <gmock/gmock.h>
#include <spdlog/spdlog.h>

#include <atomic>
#include <filesystem>
#include <thread>

#include "server/tracker/tracker.h"
#include "storage/queries.h"
#include "storage/verify.h"
#include "tests/support/faulty_disk.h"
#include "tests/support/files.h"
#include "tests/support/value.h"

namespace fabtrack::server {
namespace {

using test::FaultyDisk;
using test::Require;

constexpr int kSenders = 3;
constexpr int kToolsPerSender = 8;

using Counts = std::array<int64_t, kSenders>;

std::unique_ptr<Tracker> Open(const std::string& path) {
  spdlog::set_level(spdlog::level::off);
  return Require(Tracker::Open({.database_path = path, .clock = [] { return 100'000 * kHour; }}));
}

std::string ToolName(int sender, int tool) { return std::to_string((sender * 100) + tool); }

// Batch n puts each of the sender's tools into a state of its own for hour n. The long reasons make
// a few batches enough for rounds of several commits, and for the log to be folded.
absl::Status SendBatch(Tracker& tracker, int sender, int64_t n) {
  storage::EventBatch batch;
  for (int tool = 0; tool < kToolsPerSender; ++tool) {
    const e10::StateReport report = {
        .code = {n % 2 == 0 ? e10::BasicState::kPrd : e10::BasicState::kUdt},
        .notes = e10::Notes({.reason = std::to_string(n) + std::string(1'000, ' ')})};
    batch.events.push_back({ToolName(sender, tool), (n + 1) * kHour, report});
  }
  return tracker.Write([&](Turn& turn) { return turn.Append("", batch).status(); });
}

// The batches that a snapshot has of each sender. All tools must agree, and none may have a gap.
Counts CountBatches(const Snapshot& snapshot) {
  Counts counts = {};
  for (int sender = 0; sender < kSenders; ++sender) {
    for (int number = 0; number < kToolsPerSender; ++number) {
      std::vector<storage::Stay> stays;
      if (const e10::Tool* tool = snapshot.catalog->FindTool(ToolName(sender, number))) {
        stays = Require(storage::ReadStays(*snapshot.connection, *tool, e10::kWholeTool,
                                           {0, snapshot.now}, SIZE_MAX));
      }
      if (number == 0) counts[sender] = std::ssize(stays);
      EXPECT_EQ(std::ssize(stays), counts[sender]);
      if (!stays.empty()) {
        EXPECT_EQ(stays.back().period.from, std::ssize(stays) * kHour);
      }
    }
  }
  return counts;
}

void ExpectWhole(const std::string& path, const Counts& acked) {
  const std::unique_ptr<Tracker> tracker = Open(path);
  Require(tracker->health());
  const Snapshot snapshot = Require(tracker->Read());
  EXPECT_THAT(CountBatches(snapshot), testing::Pointwise(testing::Ge(), acked));
  EXPECT_THAT(
      Require(storage::Verify(*snapshot.connection, snapshot.revision, [] { return false; }))
          .differences,
      testing::IsEmpty());
}

class DurabilityTest : public testing::Test {
 protected:
  // Each sender goes on from its last ack, and stops at its first error. Reading now and then makes
  // the projector run at once.
  void Load(Tracker& tracker, int64_t batches) {
    std::vector<std::jthread> senders;
    for (int sender = 0; sender < kSenders; ++sender) {
      senders.emplace_back([&, sender] {
        for (int64_t n = acked_[sender]; n < batches && SendBatch(tracker, sender, n).ok(); ++n) {
          ++acked_[sender];
          if (n % 16 != 15) continue;
          const Snapshot snapshot = Require(tracker.Read());
          if (snapshot.failure.ok()) {
            EXPECT_EQ(CountBatches(snapshot)[sender], n + 1);
          }
        }
      });
    }
  }

  Counts Acked() const { return {acked_[0], acked_[1], acked_[2]}; }

  test::ScratchFolder folder_;
  std::string path_ = folder_.Path("test.db");
  std::array<std::atomic<int64_t>, kSenders> acked_ = {};
};

TEST_F(DurabilityTest, EveryAckedBatchSurvivesAPowerCutAtAnyPoint) {
  std::vector<Counts> acked_at_cut;
  {
    FaultyDisk disk;
    std::mt19937 random(1);
    const std::unique_ptr<Tracker> tracker = Open(path_);
    disk.BeforeEachOperation([&](bool is_sync) {
      if (random() % (is_sync ? 25 : 4'000) != 0) return;
      const std::string cut = "cut" + std::to_string(acked_at_cut.size());
      acked_at_cut.push_back(Acked());
      for (const auto& [path, content] : disk.CutPower(random)) {
        folder_.Write(cut + path.substr(path_.size()), content);
      }
    });
    Load(*tracker, 150);
    disk.BeforeEachOperation(nullptr);
    ASSERT_GT(std::filesystem::file_size(path_), 1 << 20) << "the log was never folded";
  }
  ASSERT_GE(acked_at_cut.size(), 10);
  for (size_t i = 0; i < acked_at_cut.size(); ++i) {
    SCOPED_TRACE(i);
    ExpectWhole(folder_.Path("cut" + std::to_string(i)), acked_at_cut[i]);
  }
}

class FailingDiskTest : public DurabilityTest,
                        public testing::WithParamInterface<std::tuple<FaultyDisk::Fault, int>> {};

TEST_P(FailingDiskTest, GivesNoFalseAckAndReadsGoOn) {
  {
    FaultyDisk disk;
    const std::unique_ptr<Tracker> tracker = Open(path_);
    disk.Fail(std::get<0>(GetParam()), std::get<1>(GetParam()));
    Load(*tracker, 1'000);
    EXPECT_FALSE(tracker->health().ok());

    // Either all that was acked is there, or the snapshot says that some may be missing.
    const Snapshot snapshot = Require(tracker->Read());
    if (snapshot.failure.ok()) {
      EXPECT_EQ(CountBatches(snapshot), Acked());
    }
    for (const e10::Tool& tool : snapshot.catalog->tools()) {
      Require(storage::ReadTotals(*snapshot.connection, tool, {0, snapshot.now}));
    }
    EXPECT_THAT(SendBatch(*tracker, 0, acked_[0]).ToString(), testing::HasSubstr("failed write"));

    disk.Fail(FaultyDisk::Fault::kNone);
    tracker->Recover();
    if (std::get<0>(GetParam()) == FaultyDisk::Fault::kFull) {
      Require(tracker->health());
      EXPECT_EQ(CountBatches(Require(tracker->Read())), Acked());
      Require(SendBatch(*tracker, 0, acked_[0]++));
      EXPECT_EQ(CountBatches(Require(tracker->Read())), Acked());
    } else {
      EXPECT_THAT(SendBatch(*tracker, 0, acked_[0]).ToString(), testing::HasSubstr("restart"));
    }
  }
  ExpectWhole(path_, Acked());
}

INSTANTIATE_TEST_SUITE_P(Faults, FailingDiskTest,
                         testing::Combine(testing::Values(FaultyDisk::Fault::kFull,
                                                          FaultyDisk::Fault::kWriteError,
                                                          FaultyDisk::Fault::kSyncError),
                                          testing::Values(0, 300, 700, 2'000, 5'000)));

TEST_F(DurabilityTest, ADiskThatFillsAgainAndAgainLosesNothingEvenIfThePowerIsThenCut) {
  FaultyDisk::Image image;
  {
    FaultyDisk disk;
    std::mt19937 random(1);
    const std::unique_ptr<Tracker> tracker = Open(path_);
    for (int time = 0; time < 20; ++time) {
      disk.Fail(FaultyDisk::Fault::kFull, 500 + static_cast<int64_t>(random() % 1'000));
      Load(*tracker, 10'000);
    }
    disk.Fail(FaultyDisk::Fault::kNone);
    tracker->Recover();
    Require(tracker->health());
    EXPECT_EQ(CountBatches(Require(tracker->Read())), Acked());
    image = disk.CutPower(random);
  }
  EXPECT_GT(acked_[0] + acked_[1] + acked_[2], 40);
  for (const auto& [path, content] : image) {
    folder_.Write("cut" + path.substr(path_.size()), content);
  }
  ExpectWhole(folder_.Path("cut"), Acked());
}

TEST_F(DurabilityTest, ASyncThatFailsDuringRecoveryStandsUntilARestart) {
  FaultyDisk disk;
  const std::unique_ptr<Tracker> tracker = Open(path_);
  disk.Fail(FaultyDisk::Fault::kFull);
  EXPECT_THAT(SendBatch(*tracker, 0, 0).ToString(), testing::HasSubstr("resume by themselves"));
  disk.Fail(FaultyDisk::Fault::kSyncError);
  tracker->Recover();
  disk.Fail(FaultyDisk::Fault::kNone);
  EXPECT_THAT(SendBatch(*tracker, 0, 0).ToString(), testing::HasSubstr("restart"));
}

TEST_F(DurabilityTest, NoRebuildClearsASyncThatFailedWhileTheLogWasFolded) {
  FaultyDisk disk;
  const std::unique_ptr<Tracker> tracker = Open(path_);
  // The disk works for each commit, and fails for the projector's round that follows.
  for (int64_t n = 0; tracker->health().ok(); ++n) {
    disk.Fail(FaultyDisk::Fault::kNone);
    if (!SendBatch(*tracker, 0, n).ok()) break;
    disk.Fail(FaultyDisk::Fault::kSyncError);
    Require(tracker->Read());
  }
  disk.Fail(FaultyDisk::Fault::kNone);
  EXPECT_THAT(tracker->Rebuild().status().ToString(), testing::HasSubstr("did not sync"));
  EXPECT_FALSE(tracker->health().ok());
}

TEST_F(DurabilityTest, ARebuildUnderLoadLosesNothing) {
  {
    const std::unique_ptr<Tracker> tracker = Open(path_);
    std::atomic<bool> loading = true;
    const std::jthread rebuilder([&] {
      do {
        EXPECT_TRUE(tracker->Rebuild().ok());
      } while (loading);
    });
    Load(*tracker, 50);
    loading = false;
  }
  ExpectWhole(path_, {50, 50, 50});
}

}  // namespace
}  // namespace fabtrack::server
