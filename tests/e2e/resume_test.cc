// Senders outlast a restart of the real daemon.

#include <sys/stat.h>

#include <csignal>
#include <fstream>
#include <memory>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "clients/cpp/resending_stream.h"
#include "fabtrack/v1/history.pb.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "tests/e2e/daemon_fixture.h"

namespace fabtrack::e2e {
namespace {

using testing::AllOf;
using testing::ContainsRegex;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;
using Words = std::vector<std::string>;

// So many that the first batch is stored long before the last is sent.
constexpr int kManyRows = 300'000;

// A row a minute from 2024 on, of a hundred entities in turn.
std::string Log(int rows) {
  const Words states = {"PRD", "SBY", "UDT", "PRD", "SDT", "ENG", "UDT"};
  std::string text = "time,entity,state,cycles\n";
  for (int row = 0; row < rows; ++row) {
    absl::StrAppend(&text, FormatRfc3339(absl::FromUnixSeconds(1'704'067'200 + (60 * row))), ",T",
                    row % 100, ",", states[row % states.size()], ",", row % 3, "\n");
  }
  return text;
}

class ResumeTest : public DaemonFixture {
 protected:
  void Restart(const std::string& file) { daemon = std::make_unique<RunningDaemon>(file, address); }

  Process StartImport(const std::string& path, const std::string& wait = "5m") const {
    return Process({ProgramPath("fabtrack"), "--server", address, "import", path, "--wait", wait});
  }

  // An import opens its file only once the daemon has answered, and checks only what it has read.
  void StopDaemonAndFill(const std::string& pipe, const std::string& text) {
    std::ofstream writer(pipe);
    daemon->Stop();
    writer << text;
  }

  std::string MakePipe() const {
    EXPECT_EQ(mkfifo(folder.Path("pipe").c_str(), 0600), 0);
    return folder.Path("pipe");
  }

  void StopDaemonOnceItStores(int signal) {
    const Client client = Connect();
    const v1::ListStatusesRequest request;
    while (client.Call<v1::ListStatusesResponse>(request).value().statuses().empty()) continue;
    daemon->Stop(signal);
  }

  // `summary` and the daemon's history must be those of an import that nothing disturbed.
  void ExpectAsIfUndisturbed(const std::string& log, const std::string& summary) const {
    const RunningDaemon clean(folder.Path("clean.db"));
    EXPECT_EQ(summary, clean.Run({"import", "-"}, log).out);
    Words history = {"history"};
    for (int entity = 0; entity < 100; ++entity) history.push_back(absl::StrCat("T", entity));
    for (Words query : {history, Words{"metrics"}}) {
      query.insert(query.end(), {"--from", "2024-01-01T00:00:00Z", "--to", "2025-01-01T00:00:00Z",
                                 "--format", "csv"});
      // EXPECT_EQ would print megabytes.
      EXPECT_TRUE(Output(query) == clean.Run(query).out) << query[0];
    }
  }

  const std::string address = daemon->address();
};

TEST_F(ResumeTest, AnImportOutlastsAStopWhileItChecks) {
  const std::string log = Log(30'000);
  const std::string pipe = MakePipe();
  Process import = StartImport(pipe);
  StopDaemonAndFill(pipe, log);
  ASSERT_NE(import.AwaitErrLine("waiting up to 5m"), "");
  Restart(database);

  EXPECT_NE(import.AwaitErrLine("The daemon is back"), "");
  EXPECT_EQ(import.AwaitErrLine("waiting"), "") << "one outage is told of once";
  const Outcome outcome = import.Wait();
  ASSERT_EQ(outcome.exit_code, 0) << outcome.err;
  ExpectAsIfUndisturbed(log, outcome.out);
}

TEST_F(ResumeTest, AnImportOutlastsAKillWhileItStores) {
  const std::string log = Log(kManyRows);
  Process import = StartImport(folder.Write("log.csv", log));
  StopDaemonOnceItStores(SIGKILL);
  ASSERT_NE(import.AwaitErrLine("waiting up to 5m"), "");
  Restart(database);

  const Outcome outcome = import.Wait();
  ASSERT_EQ(outcome.exit_code, 0) << outcome.err;
  ExpectAsIfUndisturbed(log, outcome.out);
}

TEST_F(ResumeTest, AnImportThatGivesUpCheckingSaysThatNothingIsStored) {
  const std::string pipe = MakePipe();
  Process import = StartImport(pipe, "0s");
  StopDaemonAndFill(pipe, Log(10));
  const Outcome outcome = import.Wait();
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_THAT(outcome.err, AllOf(HasSubstr("gave up after"), HasSubstr("Nothing was stored")));
}

TEST_F(ResumeTest, AnImportThatGivesUpStoringSaysHowFarItCame) {
  Process import = StartImport(folder.Write("log.csv", Log(kManyRows)), "0s");
  StopDaemonOnceItStores(SIGTERM);
  const Outcome outcome = import.Wait();
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_THAT(outcome.err, AllOf(HasSubstr("gave up after"),
                                 ContainsRegex("acked [0-9]+ of 300,?000 events. Run the")));
}

TEST_F(ResumeTest, AnImportDoesNotWaitForADaemonThatWasNeverThere) {
  daemon->Stop();
  const Outcome outcome = StartImport(folder.Write("log.csv", Log(10))).Wait();
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_THAT(outcome.err, AllOf(HasSubstr("no daemon answers"), Not(HasSubstr("waiting"))));
}

class ResendingStreamTest : public ResumeTest {
 protected:
  // When the daemon is missed, it is started again on `file`.
  ResendingStream Open(const std::string& file) {
    const auto restart = [this, file](const std::string& news) {
      if (news.find("waiting") != std::string::npos) Restart(file);
    };
    return {Connect(), {.tell = restart}, [this](const v1::Ack& ack) {
              acked.push_back(ack.sequence());
              return absl::OkStatus();
            }};
  }

  static absl::Status Send(ResendingStream& stream, int sequence) {
    v1::Batch batch;
    batch.set_source("host");
    batch.set_sequence(sequence);
    *batch.add_events() = StateEvent(absl::StrCat("T", sequence), "08:00", "PRD");
    return stream.Send(batch);
  }

  std::vector<int64_t> acked;
};

TEST_F(ResendingStreamTest, EachBatchIsStoredAndAckedOnceAndInOrder) {
  ResendingStream stream = Open(database);
  for (int sequence = 1; sequence <= 6; ++sequence) {
    if (sequence == 4) daemon->Stop(SIGKILL);
    ASSERT_EQ(Send(stream, sequence), absl::OkStatus());
  }
  ASSERT_EQ(stream.Flush(), absl::OkStatus());
  EXPECT_THAT(acked, ElementsAre(1, 2, 3, 4, 5, 6));
  EXPECT_EQ(ParseCsv(Output({"status", "--format", "csv"})).size(), 6);
}

TEST_F(ResendingStreamTest, ADaemonThatComesBackWithoutAckedBatchesIsAnError) {
  ResendingStream stream = Open(folder.Path("other.db"));
  ASSERT_EQ(Send(stream, 1), absl::OkStatus());
  ASSERT_EQ(stream.Flush(), absl::OkStatus());
  daemon->Stop();
  absl::Status status = Send(stream, 2);
  if (status.ok()) status = stream.Flush();
  EXPECT_TRUE(absl::IsDataLoss(status)) << status;
}

TEST_F(ResendingStreamTest, ARefusedBatchIsNotSentAgain) {
  ResendingStream stream = Open(database);
  ASSERT_EQ(Send(stream, -1), absl::OkStatus());
  EXPECT_TRUE(absl::IsInvalidArgument(stream.Flush()));
}

}  // namespace
}  // namespace fabtrack::e2e
