// Jobs across a change of leader. One tracker stands for each leader in turn.

#include <gmock/gmock.h>
#include <spdlog/spdlog.h>

#include <atomic>
#include <memory>
#include <optional>
#include <string>
#include <thread>

#include "server/jobs/runner.h"
#include "storage/cluster_mark.h"
#include "storage/database.h"
#include "tests/support/files.h"
#include "tests/support/value.h"

namespace fabtrack::server {
namespace {

using test::Require;

// Takes every entry, as the log of a cluster with no other node would.
class LoneLog : public ReplicatedLog {
 public:
  storage::ClusterMark cluster() const override { return {"fab1", "id"}; }
  absl::Status Append(const LogEntry& entry) override {
    head_ = entry.last();
    return absl::OkStatus();
  }
  absl::StatusOr<StagedBytes> Stage(Epoch /*epoch*/, const std::string& /*bytes*/) override {
    return StagedBytes();
  }
  absl::Status CheckRoom() const override { return absl::OkStatus(); }
  absl::StatusOr<Revision> Head() override { return head_.load(); }
  absl::StatusOr<Tail> ReadAfter(Revision /*revision*/) override { return Tail{.head = head_}; }

 private:
  std::atomic<Revision> head_ = 0;
};

// Each job goes on until it is stopped or `finish_` is set.
class JobEpochsTest : public testing::Test {
 protected:
  JobEpochsTest() {
    spdlog::set_level(spdlog::level::off);
    const std::string path = folder_.Path("test.db");
    {
      const auto database = Require(storage::Database::Open(path, /*create=*/true));
      const auto connection = Require(database->Connect(storage::Database::Access::kSyncedWrite));
      Require(storage::WriteClusterMark(*connection, log_.cluster()));
    }
    tracker_ =
        Require(Tracker::Open({.database_path = path, .clock = [] { return kDay; }, .log = &log_}));
    Elect();
  }

  // The last leader gets no chance to store anything more.
  void Elect() {
    tracker_->StepDown();
    runner_.reset();
    Require(tracker_->Lead(++epoch_));
    const auto perform = [this](const std::string& /*work*/,
                                const JobContext& context) -> absl::StatusOr<std::string> {
      ++runs_;
      while (!finish_) {
        if (!context.monitor(0)) return Cancelled();
        std::this_thread::yield();
      }
      return "done";
    };
    runner_.emplace(*tracker_, perform, [] {}, epoch_);
    runner_->Resume();
  }

  int64_t Submit(const RequestKey& key = {}) {
    return Require(runner_->Submit({.creator = "me"}, "work", key)).job.id;
  }

  void AwaitRuns(int count) const {
    while (runs_ < count) std::this_thread::yield();
  }

  storage::Job AwaitEnd(int64_t id) {
    while (!Require(runner_->Find(id)).job.finished()) std::this_thread::yield();
    return Require(runner_->Find(id)).job;
  }

  test::ScratchFolder folder_;
  LoneLog log_;
  Epoch epoch_ = 0;
  std::atomic<int> runs_ = 0;
  std::atomic<bool> finish_ = false;
  std::unique_ptr<Tracker> tracker_;
  std::optional<JobRunner> runner_;
};

TEST_F(JobEpochsTest, TheNextLeaderRunsAnInterruptedJobAgain) {
  const int64_t id = Submit();
  AwaitRuns(1);
  Elect();
  finish_ = true;
  EXPECT_EQ(AwaitEnd(id).stage, storage::Job::Stage::kSucceeded);
  EXPECT_EQ(runs_, 2);
}

TEST_F(JobEpochsTest, AJobThatTwoLeadersWereLostOverFails) {
  const int64_t id = Submit();
  AwaitRuns(1);
  Elect();
  AwaitRuns(2);
  Elect();
  EXPECT_THAT(AwaitEnd(id).error, testing::HasSubstr("two leaders"));
  EXPECT_EQ(runs_, 2);
}

TEST_F(JobEpochsTest, ALeaderThatGivesWayCostsAJobNoTry) {
  const int64_t id = Submit();
  for (int run = 1; run <= 3; ++run) {
    AwaitRuns(run);
    runner_->Stop();
    runner_->AwaitStopped();
    Elect();
  }
  finish_ = true;
  EXPECT_EQ(AwaitEnd(id).stage, storage::Job::Stage::kSucceeded);
}

TEST_F(JobEpochsTest, ARunnerStoresNothingInALaterEpochOfItsOwnNode) {
  Submit();
  AwaitRuns(1);
  tracker_->StepDown();
  Require(tracker_->Lead(epoch_ + 1));
  const Revision before = tracker_->position().acked;
  finish_ = true;
  EXPECT_TRUE(absl::IsUnavailable(runner_->Submit({}, "more").status()));
  runner_.reset();
  EXPECT_EQ(tracker_->position().acked, before);
}

TEST_F(JobEpochsTest, TheNextLeaderKnowsARepeatedRequest) {
  const RequestKey key = Require(RequestKey::Make("me", "r1", 5));
  const int64_t id = Submit(key);
  Elect();
  EXPECT_EQ(Submit(key), id);
  EXPECT_NE(Submit(Require(RequestKey::Make("another caller", "r1", 5))), id);
}

}  // namespace
}  // namespace fabtrack::server
