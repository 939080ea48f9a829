// How fabtrackd starts and stops.

#include <gmock/gmock.h>

#include <filesystem>

#include "tests/e2e/daemon_fixture.h"
#include "tests/support/value.h"

namespace fabtrack::e2e {
namespace {

using test::Require;
using testing::HasSubstr;

using Fabtrackd = DaemonFixture;

bool TakesAnEventAhead(const RunningDaemon& daemon, absl::Duration ahead) {
  v1::SendBatchRequest request;
  v1::Event& event = *request.mutable_batch()->add_events() = StateEvent("T", "00:00", "PRD");
  *event.mutable_time() = ToTimestamp(absl::Now() + ahead);
  const Client client = Require(Client::Connect(daemon.address()));
  return Require(client.Call<v1::SendBatchResponse>(request)).ack().stored() == 1;
}

TEST_F(Fabtrackd, RefusesThePortOfAnother) {
  const Outcome second =
      RunFabtrackd({"--db", folder.Path("2.db"), "--listen", daemon->address(), "--http", "off"});
  EXPECT_EQ(second.exit_code, 1);
  EXPECT_THAT(second.err, HasSubstr("cannot listen on " + daemon->address()));
  EXPECT_EQ(daemon->Run({"status"}).exit_code, 0);
}

TEST_F(Fabtrackd, StopsCleanlyWithAnIdleIngestStreamOpen) {
  const auto stream = Require(Connect().OpenStream<v1::StreamBatchesRequest>());
  v1::StreamBatchesResponse response;
  ASSERT_TRUE(stream->Write(v1::StreamBatchesRequest()) && stream->Read(response));
  const Outcome outcome = daemon->Stop(SIGTERM);
  EXPECT_EQ(outcome.exit_code, 0);
  EXPECT_THAT(outcome.err, HasSubstr("stopped"));
  EXPECT_TRUE(absl::IsUnavailable(stream->Finish()));
}

TEST(FabtrackdSettings, AFlagOutranksTheConfigurationWhichOutranksTheDefault) {
  const ScratchFolder folder;
  const std::string config = folder.Write("config.yaml", "future_margin: 2h\n");
  const RunningDaemon plain(folder.Path("1.db"));
  EXPECT_FALSE(TakesAnEventAhead(plain, absl::Hours(1)));
  const RunningDaemon configured(folder.Path("2.db"), kAnyPort, {"--config", config});
  EXPECT_TRUE(TakesAnEventAhead(configured, absl::Hours(1)));
  EXPECT_FALSE(TakesAnEventAhead(configured, absl::Hours(3)));
  const RunningDaemon flagged(folder.Path("3.db"), kAnyPort,
                              {"--config", config, "--future-margin", "4h"});
  EXPECT_TRUE(TakesAnEventAhead(flagged, absl::Hours(3)));
}

TEST(FabtrackdSettings, TheConfigurationAloneIsEnough) {
  const ScratchFolder folder;
  const std::string config = folder.Write(
      "config.yaml", "db: " + folder.Path("fab.db") + "\nlisten: 127.0.0.1:0\nhttp: off\n");
  Process daemon({ProgramPath("fabtrackd"), "--config", config});
  EXPECT_THAT(daemon.AwaitErrLine("listening on"), HasSubstr("127.0.0.1:"));
  EXPECT_TRUE(std::filesystem::exists(folder.Path("fab.db")));
}

// The database cannot be opened, so that even a daemon that missed the fault would bind nothing.
TEST(FabtrackdSettings, FaultsAreRefusedBeforeAnythingIsOpened) {
  const ScratchFolder folder;
  const std::vector<std::pair<std::vector<std::string>, std::string>> cases = {
      {{"--listen", "0.0.0.0:0"}, "give --allow-insecure"},
      {{"--listen", "[::]:0"}, "give --allow-insecure"},
      {{"--listen", "127.0.0.1"}, "is not HOST:PORT"},
      {{"--http", "0.0.0.0:0"}, "give --allow-insecure"},
      {{"--http", "7411"}, "http: \"7411\" is not HOST:PORT"},
      {{"--config", folder.Write("c.yaml", "http_hosts: a.test:80")}, "no scheme or port"},
      {{"--future-margin", "soon"}, "give a duration"},
      {{"--future-margin", "inf"}, "from 0 to a year"},
      {{"--backup-every", "often"}, "--backup-every: give a duration"},
      {{"--backup-keep", "3"}, "backup_dir: name the folder"},
      {{"--config", ""}, "is empty"},
      {{"--config", folder.Write("b.yaml", "callers:\n")}, "b.yaml:1: callers: is empty"},
      {{"--config", folder.Write("a.yaml", "\ncallers: {name: a}")}, "a.yaml:2: callers[0].roles"},
  };
  for (auto [flags, words] : cases) {
    flags.insert(flags.end(), {"--db", folder.Path("no/such.db")});
    const Outcome outcome = RunFabtrackd(flags);
    EXPECT_NE(outcome.exit_code, 0);
    EXPECT_THAT(outcome.err, HasSubstr(words));
  }
}

}  // namespace
}  // namespace fabtrack::e2e
