// What `fabtrack cluster` says where there is no cluster. tests/cluster runs it on real ones.

#include <filesystem>
#include <string>

#include "gmock/gmock.h"
#include "tests/e2e/daemon_fixture.h"

namespace fabtrack::e2e {
namespace {

using ClusterCommandAlone = DaemonFixture;

TEST_F(ClusterCommandAlone, ASingleDaemonIsInNoClusterAndCannotResign) {
  EXPECT_EQ(Output({"cluster", "status"}), "The daemon is not in a cluster.\n");
  const Outcome resigned = daemon->Run({"cluster", "resign"});
  EXPECT_EQ(resigned.exit_code, 1);
  EXPECT_THAT(resigned.err, testing::HasSubstr("not in a cluster"));
}

TEST_F(ClusterCommandAlone, AFileSaysWhereItEndsAndHasNothingToLeave) {
  const int64_t revision = Send({StateEvent("A", "00:00", "PRD")});
  daemon->Stop();
  EXPECT_EQ(RunFabtrack({"cluster", "status", "--db", database, "--format", "csv"}).out,
            "name,revision\n," + std::to_string(revision) + "\n");
  EXPECT_EQ(RunFabtrack({"cluster", "detach", "--db", database}).exit_code, 1);
}

TEST(ClusterCommandOnFiles, AMistypedNameMakesNoFile) {
  const ScratchFolder folder;
  const std::string missing = folder.Path("missing.db");
  for (const char* command : {"status", "detach"}) {
    EXPECT_THAT(RunFabtrack({"cluster", command, "--db", missing}).err,
                testing::HasSubstr("there is no database at"));
  }
  EXPECT_FALSE(std::filesystem::exists(missing));
}

TEST(ClusterCommandOnFiles, InitNamesWhatItsSettingsLack) {
  const ScratchFolder folder;
  const auto refusal = [&](const std::string& settings) {
    return RunFabtrack({"cluster", "init", "--db", folder.Path("fab.db"), "--config",
                        folder.Write("node.yaml", settings)})
        .err;
  };
  EXPECT_THAT(refusal("http: \"off\"\n"), testing::HasSubstr("has no `cluster:`"));
  EXPECT_THAT(refusal("cluster: {name: fab1, node: a}\n"),
              testing::HasSubstr("node.yaml:1: cluster.etcd"));
}

}  // namespace
}  // namespace fabtrack::e2e
