#include "import/record_sorter.h"

#include <algorithm>
#include <cstdint>
#include <random>
#include <string>
#include <tuple>
#include <vector>

#include "absl/strings/ascii.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "import/batches.h"
#include "tests/import/support.h"

namespace fabtrack::importing {
namespace {

TEST(RecordSorterTest, AnyNumberOfRunsGivesTheOrderOfAPlainSort) {
  using Flat = std::tuple<std::string, int64_t, int64_t, std::string>;
  for (const unsigned run_bytes : {100U, 10'000U, 100'000'000U}) {
    std::mt19937 random(run_bytes);
    EntityNames names;
    RecordSorter sorter(names, run_bytes);
    std::vector<Flat> expected;
    for (int64_t i = 0; i < 2000; ++i) {
      // New names keep coming, so that their ranks change from run to run.
      const std::string name =
          (random() % 2 == 0 ? "t" : "T") + std::to_string(random() % (i / 20 + 1));
      const auto start = static_cast<int64_t>(random() % 10);
      const int64_t line = i * 7 % 2000;
      const std::string event(i % 500 == 0 ? 100'000 : random() % 20, static_cast<char>(i));
      ASSERT_TRUE(sorter
                      .Add({.entity = *names.NumberOf(name),
                            .start = start,
                            .origin = {0, line},
                            .event = event})
                      .ok());
      expected.emplace_back(absl::AsciiStrToLower(name), start, line, event);
    }
    std::ranges::sort(expected);

    for (int pass = 0; pass < 2; ++pass) {
      std::vector<Flat> sorted;
      const absl::Status status = sorter.ForEach([&](const Record& record) {
        sorted.emplace_back(absl::AsciiStrToLower(names.name(record.entity)), record.start,
                            record.origin.line, record.event);
        return absl::OkStatus();
      });
      ASSERT_TRUE(status.ok()) << status;
      EXPECT_TRUE(sorted == expected) << "runs of " << run_bytes;
    }
  }
}

// The sizes of the batches for `rows` rows of one entity, `per_instant` to an instant.
absl::StatusOr<std::vector<int>> BatchSizes(int rows, int per_instant) {
  Staging staging({"f"});
  const uint32_t entity = *staging.names.NumberOf("A");
  for (int i = 0; i < rows; ++i) {
    EXPECT_TRUE(
        staging.records.Add({.entity = entity, .start = i / per_instant, .origin = {0, i}}).ok());
  }
  std::vector<int> sizes;
  const absl::Status status = ForEachBatch(staging, {}, [&sizes](EventBatch& batch) {
    sizes.push_back(batch.events.size());
    return absl::OkStatus();
  });
  if (!status.ok()) return status;
  return sizes;
}

TEST(BatchesTest, AnInstantIsNeverSplit) {
  EXPECT_THAT(*BatchSizes(15'000, 3'000), testing::ElementsAre(6'000, 6'000, 3'000));
}

TEST(BatchesTest, AnInstantThatFitsNoBatchIsRefused) {
  EXPECT_THAT(BatchSizes(10'001, 10'001).status().ToString(), Says("this entity and time"));
}

}  // namespace
}  // namespace fabtrack::importing
