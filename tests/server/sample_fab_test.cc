// The sample fab gives the same answers from a file of any format.

#include "tests/server/sample_fab.h"

#include <gmock/gmock.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <functional>

#include "absl/strings/str_cat.h"
#include "fabtrack/v1/admin.pb.h"
#include "storage/schema.h"

namespace fabtrack::test {
namespace {

TEST(SampleFabTest, AnswersTheSameAfterARestart) {
  TestDaemon daemon;
  FillWithSample(daemon);
  const std::string answers = RecordAnswers(daemon);
  daemon.Stop();
  if (const char* stem = std::getenv("FABTRACK_SAVE_SAMPLE")) {
    std::filesystem::copy_file(daemon.database_path(), std::string(stem) + ".db");
    std::ofstream(std::string(stem) + ".tsv") << answers;
  }
  daemon.Restart();
  ExpectAnswers(daemon, answers, storage::kFormatVersion);
}

std::string SamplePath(int format, const char* ending) {
  return absl::StrCat(FABTRACK_SOURCE_DIR "/tests/data/formats/", format, "-sample", ending);
}

void OpenSample(int format, TestDaemon& daemon) {
  daemon.Stop();
  std::filesystem::copy_file(SamplePath(format, ".db"), daemon.database_path(),
                             std::filesystem::copy_options::overwrite_existing);
  daemon.SetNow(SampleEnd());
  daemon.Restart();
}

TEST(SampleFabTest, AFileOfEachFormatAnswersAsItDidBeforeAndAfterARebuild) {
  for (int format = 1; format <= storage::kFormatVersion; ++format) {
    SCOPED_TRACE(format);
    TestDaemon daemon;
    OpenSample(format, daemon);
    const std::string answers = ReadFile(SamplePath(format, ".tsv"));
    ExpectAnswers(daemon, answers, format);
    EXPECT_THAT(daemon.Differences(), testing::IsEmpty());
    Require(daemon.Ask<v1::RebuildResponse, v1::RebuildRequest>());
    daemon.Restart();
    ExpectAnswers(daemon, answers, format);
  }
}

TEST(SampleFabTest, AnotherBatchUnderAUsedNumberIsRefusedInEachFormat) {
  const std::vector<std::function<void(v1::Batch&)>> changes = {
      [](v1::Batch& batch) { batch.mutable_events(0)->set_state("PRD"); },
      [](v1::Batch& batch) { batch.mutable_events(5)->set_state("PRD"); },     // It was refused.
      [](v1::Batch& batch) { batch.mutable_events(16)->set_entity("CT/A"); },  // So was this.
      [](v1::Batch& batch) { (*batch.mutable_events(6)->mutable_labels())["part"] = "pump"; },
      [](v1::Batch& batch) { batch.mutable_readings(2)->set_score(60); },
      [](v1::Batch& batch) { batch.mutable_wip_levels()->DeleteSubrange(0, 1); },
  };
  for (int format = 1; format <= storage::kFormatVersion; ++format) {
    TestDaemon daemon;
    OpenSample(format, daemon);
    EXPECT_TRUE(daemon.SendBatch(UntidyBatch()).duplicate());
    for (size_t i = 0; i < changes.size(); ++i) {
      v1::SendBatchRequest request;
      changes[i](*request.mutable_batch() = UntidyBatch());
      EXPECT_TRUE(
          absl::IsAlreadyExists(daemon.client().Call<v1::SendBatchResponse>(request).status()))
          << "format " << format << ", change " << i;
    }
  }
}

}  // namespace
}  // namespace fabtrack::test
