// `fabtrack export` and `fabtrack import FOLDER`, as a user runs them.

#include "gmock/gmock.h"
#include "tests/e2e/daemon_fixture.h"

namespace fabtrack::e2e {
namespace {

using ExportCommandTest = DaemonFixture;

TEST_F(ExportCommandTest, TheWorkedExampleGoesFromADaemonToAFileWithTheSameFigures) {
  Output({"apply", FABTRACK_SOURCE_DIR "/examples/e10/plant.yaml"});
  Output({"import", FABTRACK_SOURCE_DIR "/examples/e10/events.csv"});
  const std::string exported = folder.Path("out");
  EXPECT_THAT(Output({"export", exported, "--format", "csv"}), testing::StartsWith("file,rows\n"));

  const std::string copy = folder.Path("copy.db");
  const Outcome imported = RunFabtrack({"--db", copy, "import", exported});
  ASSERT_EQ(imported.exit_code, 0) << imported.err;
  std::vector<std::string> metrics = {"metrics",    "--from",   "2024-03-04", "--to",
                                      "2024-03-05", "--format", "csv"};
  const std::string expected = Output(metrics);
  metrics.insert(metrics.begin(), {"--db", copy});
  EXPECT_EQ(RunFabtrack(metrics).out, expected);
  EXPECT_EQ(daemon->Run({"import", exported}).exit_code, 1);
}

TEST_F(ExportCommandTest, AFolderIsImportedByItselfAndAsItIs) {
  const std::string exported = folder.Path("out");
  Output({"export", exported});
  EXPECT_EQ(daemon->Run({"import", exported, "--timezone", "UTC"}).exit_code, 2);
  EXPECT_EQ(daemon->Run({"import", exported + "/events.csv", exported}).exit_code, 2);
  EXPECT_THAT(daemon->Run({"import", exported + "/events.csv"}).err,
              testing::HasSubstr("run `fabtrack import " + exported + "`"));
  EXPECT_THAT(Output({"import", exported}), testing::Not(testing::HasSubstr("1970")));
}

}  // namespace
}  // namespace fabtrack::e2e
