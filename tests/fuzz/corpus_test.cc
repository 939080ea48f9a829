#include <filesystem>
#include <string>

#include "gtest/gtest.h"
#include "tests/fuzz/targets.h"
#include "tests/support/files.h"

namespace fabtrack::fuzz {
namespace {

TEST(FuzzCorpusTest, EveryInputIsRefusedOrKeepsThePromises) {
  const std::filesystem::path corpus = FABTRACK_SOURCE_DIR "/tests/fuzz/corpus";
  for (const Target& target : kTargets) {
    int accepted = 0;
    int refused = 0;
    for (const auto& file : std::filesystem::directory_iterator(corpus / target.name)) {
      EXPECT_NO_THROW(++(target.run(test::ReadFile(file.path())) ? accepted : refused))
          << file.path();
    }
    // A corpus that a change of format has left behind would test only the first check.
    EXPECT_GT(accepted, 0) << target.name;
    EXPECT_GT(refused, 0) << target.name;
  }
}

// The target cannot tell by itself that this must be refused, as its handler sees no such header.
TEST(FuzzCorpusTest, AnHttpBodyWhoseEndCannotBeFoundIsRefused) {
  EXPECT_FALSE(FuzzHttp(
      test::ReadFile(FABTRACK_SOURCE_DIR "/tests/fuzz/corpus/http/unknown-transfer-encoding")));
}

}  // namespace
}  // namespace fabtrack::fuzz
