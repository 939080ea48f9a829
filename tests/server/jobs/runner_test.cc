#include "server/jobs/runner.h"

#include <gmock/gmock.h>
#include <spdlog/spdlog.h>
#include <sqlite3.h>

#include <condition_variable>
#include <filesystem>
#include <set>

#include "proto/support/push_back.h"
#include "tests/support/faulty_disk.h"
#include "tests/support/files.h"
#include "tests/support/value.h"

namespace fabtrack::server {
namespace {

using JobStage = storage::Job::Stage;
using test::Require;

// The work "spin" goes on until it is cancelled or `finish_` is set; "throw" throws.
class JobRunnerTest : public testing::Test {
 protected:
  JobRunnerTest() { Start("test.db"); }
  ~JobRunnerTest() override { runner_.reset(); }

  void Start(const std::string& file) {
    spdlog::set_level(spdlog::level::off);
    runner_.reset();
    tracker_.reset();
    tracker_ =
        Require(Tracker::Open({.database_path = folder_.Path(file), .clock = [] { return kDay; }}));
    const auto perform = [this](const std::string& work,
                                const JobContext& context) -> absl::StatusOr<std::string> {
      if (work == "throw") throw std::bad_alloc();
      while (work == "spin" && !finish_) {
        if (!context.monitor(0.5)) return Cancelled();
        std::this_thread::yield();
      }
      return work + " is done";
    };
    runner_.emplace(*tracker_, perform, [this] {
      const std::lock_guard lock(mutex_);
      changed_.notify_all();
    });
    runner_->Resume();
  }

  JobRunner& runner() { return runner_.value(); }
  int64_t Submit(const std::string& work) {
    return Require(runner().Submit({.creator = "me"}, work)).job.id;
  }

  // Waits until it has finished or shown progress.
  JobRunner::Status Await(int64_t id, bool until_finished = true) {
    JobRunner::Status status;
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] {
      status = Require(runner().Find(id));
      return status.job.finished() || (!until_finished && status.progress > 0);
    });
    return status;
  }

  // Takes SQLite's write lock as another program would. The daemon's writer then gives up at once,
  // not after seconds, and counts that in `lock_refusals_`.
  std::unique_ptr<storage::Connection> HoldLock() {
    Require(tracker_->Write([&](Turn& turn) {
      const auto give_up = [](void* refusals, int /*tries*/) {
        ++*static_cast<std::atomic<int>*>(refusals);
        static_cast<std::atomic<int>*>(refusals)->notify_all();
        return 0;
      };
      sqlite3_busy_handler(turn.journal().connection().handle(), give_up, &lock_refusals_);
      return absl::OkStatus();
    }));
    Require(tracker_->Read());  // The projector has nothing left to write.
    auto other = Require(storage::Connection::Open(folder_.Path("test.db")));
    Require(other->Execute("BEGIN IMMEDIATE"));
    return other;
  }

  test::ScratchFolder folder_;
  std::atomic<int> lock_refusals_ = 0;
  std::atomic<bool> finish_ = false;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::unique_ptr<Tracker> tracker_;
  std::optional<JobRunner> runner_;
};

TEST_F(JobRunnerTest, ResultsAndErrorsOutlastARestart) {
  const int64_t good = Submit("this");
  const int64_t bad = Submit("throw");
  Await(good);
  Await(bad);
  Start("test.db");
  EXPECT_EQ(Require(ReadJobData(*tracker_, Await(good).job.result)), "this is done");
  EXPECT_EQ(Await(bad).job.error, "std::bad_alloc");
  EXPECT_TRUE(absl::IsNotFound(runner().Find(good - 1).status()));
}

TEST_F(JobRunnerTest, TwoRunAHundredWaitAndEitherCanBeCancelled) {
  std::vector<int64_t> ids(kMaxUnfinishedJobs);
  for (int64_t& id : ids) id = Submit("spin");
  EXPECT_TRUE(IsPushBack(runner().Submit({}, "one more").status()));
  EXPECT_EQ(Await(ids[0], false).progress, 0.5);
  EXPECT_EQ(Await(ids[1], false).progress, 0.5);
  EXPECT_EQ(Require(runner().Find(ids[2])).job.stage, JobStage::kQueued);

  EXPECT_EQ(Require(runner().Cancel("you", ids[2])).job.stage, JobStage::kCancelled);
  Require(runner().Cancel("you", ids[0]));
  EXPECT_EQ(Await(ids[0]).job.stage, JobStage::kCancelled);
  EXPECT_EQ(Await(ids[3], false).job.stage, JobStage::kRunning);
}

TEST_F(JobRunnerTest, AResultWaitsForAnotherProgramsLockAndJobsCanBeReadMeanwhile) {
  const std::array ids = {Submit("spin"), Submit("spin"), Submit("next")};
  Await(ids[0], false);
  Await(ids[1], false);
  auto other = HoldLock();
  finish_ = true;
  for (int seen = 0; seen < 3; seen = lock_refusals_) lock_refusals_.wait(seen);
  EXPECT_EQ(Require(runner().Find(ids[0])).job.stage, JobStage::kRunning);

  other.reset();
  for (const int64_t id : ids) EXPECT_EQ(Await(id).job.stage, JobStage::kSucceeded);
  Start("test.db");
  EXPECT_EQ(Require(ReadJobData(*tracker_, Await(ids[0]).job.result)), "spin is done");
}

TEST_F(JobRunnerTest, AResultWaitsForRoomOnAFullDisk) {
  test::FaultyDisk disk;
  Start("faulty.db");
  const int64_t id = Submit("spin");
  Await(id, false);
  Require(tracker_->Read());  // The projector has nothing left to write.
  disk.Fail(test::FaultyDisk::Fault::kFull);
  finish_ = true;
  while (tracker_->health().ok()) std::this_thread::yield();
  disk.Fail(test::FaultyDisk::Fault::kNone);
  tracker_->Recover();
  EXPECT_EQ(Await(id).job.stage, JobStage::kSucceeded);
  runner_.reset();
  tracker_.reset();
}

TEST_F(JobRunnerTest, AStopDoesNotWaitForAnotherProgramsLock) {
  const int64_t id = Submit("spin");
  Await(id, false);
  auto other = HoldLock();
  finish_ = true;
  lock_refusals_.wait(0);
  runner_.reset();
  other.reset();
  Start("test.db");
  EXPECT_EQ(Await(id).job.stage, JobStage::kFailed);
}

TEST_F(JobRunnerTest, AfterACleanStopAJobRunsAgainButNotAfterAKill) {
  const std::array ids = {Submit("spin"), Submit("spin"), Submit("waiting")};
  Await(ids[0], false);
  Await(ids[1], false);
  {
    const Snapshot snapshot = Require(tracker_->Read());
    snapshot.connection->Rollback();
    Require(snapshot.connection->Execute("PRAGMA query_only = OFF"));
    Require(snapshot.connection->Run("VACUUM INTO ?", {folder_.Path("killed.db")}));
  }
  runner_.reset();
  finish_ = true;
  Start("test.db");
  for (const int64_t id : ids) EXPECT_EQ(Await(id).job.stage, JobStage::kSucceeded);

  Start("killed.db");
  EXPECT_THAT(Await(ids[0]).job.error, testing::HasSubstr("killed"));
  EXPECT_EQ(Await(ids[2]).job.stage, JobStage::kSucceeded);
}

}  // namespace
}  // namespace fabtrack::server
