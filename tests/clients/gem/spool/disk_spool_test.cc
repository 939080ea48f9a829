#include "clients/gem/spool/disk_spool.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <atomic>
#include <filesystem>
#include <future>
#include <random>

#include "tests/support/faulty_disk.h"
#include "tests/support/files.h"
#include "tests/support/value.h"

namespace fabtrack::gem {
namespace {

class DiskSpoolTest : public testing::Test {
 protected:
  static constexpr int64_t kLimit = 1 << 20;

  // The events are told apart by their cycles, which count from `first`.
  static SpoolEntry Numbered(int first, int count = 1) {
    SpoolEntry entry = {.tool = "T"};
    for (int i = 0; i < count; ++i) entry.items.add_events()->set_cycles(first + i);
    return entry;
  }

  static absl::Status Store(Spool& spool, SpoolEntry entry) {
    const auto answer = std::make_shared<std::promise<absl::Status>>();
    spool.Append(std::move(entry), [answer](const absl::Status& got) { answer->set_value(got); });
    return answer->get_future().get();
  }

  // Releases all batches, and gives the numbers of their events.
  static std::vector<int64_t> Drain(DiskSpool& spool) {
    std::vector<int64_t> numbers;
    while (spool.figures().bytes > 0 && spool.AwaitBatch({})) {
      v1::Batch batch;
      EXPECT_TRUE(batch.ParseFromString(spool.Peek(0)->items));
      EXPECT_LE(batch.events_size(), 10'000);
      for (const v1::Event& event : batch.events()) numbers.push_back(event.cycles());
      spool.ReleaseOldest();
    }
    return numbers;
  }

  std::unique_ptr<DiskSpool> Open(int64_t limit = kLimit) const {
    return test::Require(DiskSpool::Open(folder.Path("spool"), limit));
  }

  test::ScratchFolder folder;
};

TEST_F(DiskSpoolTest, ABacklogGathersInFewBatchesAndKeepsItsOrder) {
  auto spool = Open();
  std::vector<int64_t> numbers;
  for (int number = 1; number <= 200; ++number) {
    test::Require(Store(*spool, Numbered(number)));
    numbers.push_back(number);
  }
  // Those that the forwarder may have sent stay as they are.
  EXPECT_EQ(spool->Peek(63)->items, Numbered(64).items.SerializeAsString());
  spool.reset();
  spool = Open();
  ASSERT_TRUE(spool->AwaitBatch({}));
  EXPECT_EQ(spool->Peek(65), nullptr);
  EXPECT_EQ(Drain(*spool), numbers);
}

TEST_F(DiskSpoolTest, WhatIsNotReleasedOutlivesItAndNumbersGoOn) {
  auto spool = Open();
  const std::string source = spool->source();
  test::Require(Store(*spool, Numbered(1)));
  EXPECT_THAT(Drain(*spool), testing::ElementsAre(1));
  test::Require(Store(*spool, Numbered(2)));
  spool.reset();
  spool = Open();
  EXPECT_EQ(spool->source(), source);
  EXPECT_THAT(Drain(*spool), testing::ElementsAre(2));
  spool.reset();
  spool = Open();
  test::Require(Store(*spool, Numbered(3)));
  ASSERT_TRUE(spool->AwaitBatch({}));
  EXPECT_EQ(spool->Peek(0)->sequence, 3);
  EXPECT_NE(test::Require(DiskSpool::Open(folder.Path("other"), kLimit))->source(), source);
}

TEST_F(DiskSpoolTest, ValuesAreKeptByToolAndAnEmptyOneIsRemoved) {
  const std::string bytes("\0\xff", 2);
  Open()->Append({.tool = "T", .keep = {{"a", "1"}, {"b", "2"}}}, nullptr);
  Open()->Append({.tool = "T", .keep = {{"a", ""}, {"b", bytes}}}, nullptr);
  const auto spool = Open();
  EXPECT_THAT(spool->Kept("T"), testing::ElementsAre(testing::Pair("b", bytes)));
  EXPECT_THAT(spool->Kept("U"), testing::IsEmpty());
}

TEST_F(DiskSpoolTest, EntriesThatWaitTogetherShareASyncInBatchesThatTheDaemonTakes) {
  std::promise<void> all_appended;
  const auto spool = Open();
  // These are appended from the spool's own thread, so it can store none before the last is there.
  spool->Append(Numbered(0), [&](const absl::Status&) {
    for (int i = 0; i < 25; ++i) spool->Append(Numbered(1 + (i * 1'000), 1'000), nullptr);
    all_appended.set_value();
  });
  all_appended.get_future().wait();
  const std::vector<int64_t> numbers = Drain(*spool);
  EXPECT_EQ(numbers.size(), 25'001U);
  EXPECT_TRUE(std::is_sorted(numbers.begin(), numbers.end()));
  EXPECT_EQ(spool->figures().syncs, 2);
  EXPECT_TRUE(absl::IsInvalidArgument(Store(*spool, Numbered(0, 10'001))));
}

TEST_F(DiskSpoolTest, AFullSpoolTakesOnlyMarksOfLossUntilItHasRoom) {
  const auto spool = Open(/*limit=*/10);
  test::Require(Store(*spool, Numbered(1, 3)));
  EXPECT_TRUE(spool->full());
  SpoolEntry refused = Numbered(4);
  refused.keep["last"] = "4";
  EXPECT_TRUE(absl::IsResourceExhausted(Store(*spool, refused)));
  EXPECT_THAT(spool->Kept("T"), testing::IsEmpty());
  SpoolEntry mark = Numbered(5);
  mark.past_limit = true;
  test::Require(Store(*spool, mark));
  EXPECT_THAT(Drain(*spool), testing::ElementsAre(1, 2, 3, 5));
  EXPECT_FALSE(spool->full());
  EXPECT_TRUE(Store(*spool, refused).ok());
}

TEST_F(DiskSpoolTest, AFailingDiskIsNeverAnsweredWithOkAndWritingGoesOnAfterIt) {
  using Fault = test::FaultyDisk::Fault;
  test::FaultyDisk disk;
  const auto spool = Open();
  for (const Fault fault : {Fault::kFull, Fault::kWriteError, Fault::kSyncError}) {
    disk.Fail(fault);
    EXPECT_TRUE(absl::IsUnavailable(Store(*spool, Numbered(1))));
    EXPECT_TRUE(spool->figures().failing);
    disk.Fail(Fault::kNone);
    test::Require(Store(*spool, Numbered(2)));
    EXPECT_THAT(Drain(*spool), testing::ElementsAre(2));
  }
}

TEST_F(DiskSpoolTest, APowerCutAtAnyWriteKeepsAllThatWasAnswered) {
  std::vector<std::pair<size_t, test::FaultyDisk::Image>> cuts;
  {
    test::FaultyDisk disk;
    std::mt19937 random(1);
    std::atomic<size_t> answered = 0;
    const auto spool = Open();
    disk.BeforeEachOperation([&cuts, &disk, &random, &answered](bool) {
      cuts.emplace_back(answered.load(), disk.CutPower(random));
    });
    for (int i = 0; i < 5; ++i, ++answered) test::Require(Store(*spool, Numbered(i)));
  }
  ASSERT_GT(cuts.size(), 5U);
  for (const auto& [answered, image] : cuts) {
    const test::ScratchFolder after;
    for (const auto& [path, content] : image) {
      after.Write(std::filesystem::path(path).filename().string(), content);
    }
    const auto numbers = Drain(*test::Require(DiskSpool::Open(after.Path("."), kLimit)));
    ASSERT_GE(numbers.size(), answered);
    for (size_t i = 0; i < numbers.size(); ++i) EXPECT_EQ(numbers[i], static_cast<int64_t>(i));
  }
}

TEST_F(DiskSpoolTest, AFolderInUseAndAForeignFileAreRefused) {
  const auto spool = Open();
  EXPECT_THAT(DiskSpool::Open(folder.Path("spool"), kLimit).status().ToString(),
              testing::HasSubstr("is in use"));
  const std::string text(200, 'x');
  const std::string path = folder.Write("spool.db", text);
  EXPECT_TRUE(absl::IsFailedPrecondition(DiskSpool::Open(folder.Path("."), kLimit).status()));
  EXPECT_EQ(test::ReadFile(path), text);
}

}  // namespace
}  // namespace fabtrack::gem
