// The sample fab gives the same answers from a file of any format.

#include "tests/server/sample_fab.h"

#include <gmock/gmock.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>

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
  ExpectAnswers(daemon, answers);
}

}  // namespace
}  // namespace fabtrack::test
