// `watch`, and how both programs stop.

#include <csignal>
#include <memory>
#include <string>
#include <vector>

#include "fabtrack/v1/history.pb.h"
#include "gmock/gmock.h"
#include "google/protobuf/util/json_util.h"
#include "tests/e2e/daemon_fixture.h"

namespace fabtrack::e2e {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

class WatchCommand : public DaemonFixture {
 protected:
  Process Start(std::vector<std::string> arguments) const {
    arguments.insert(arguments.begin(),
                     {ProgramPath("fabtrack"), "--server", daemon->address(), "watch"});
    return Process(arguments);
  }

  const int64_t first_revision = Send({StateEvent("Oven", "00:00", "PRD")});
};

TEST_F(WatchCommand, ShowsASnapshotThenChangesAndRevisedPeriods) {
  Process watch = Start({});
  EXPECT_THAT(watch.AwaitOutLine("Oven"), HasSubstr("PRD 1000"));
  Send({StateEvent("Oven", "02:00", "5300")});
  EXPECT_THAT(watch.AwaitOutLine("Oven"), HasSubstr("2024-03-04 02:00:00  Oven  UDT 5300"));
  Send({StateEvent("Oven", "01:00", "SBY")});
  EXPECT_THAT(watch.AwaitOutLine("revised"), HasSubstr("Oven"));
  watch.Signal(SIGINT);
  const Outcome outcome = watch.Wait();
  EXPECT_EQ(outcome.exit_code, 0);
  EXPECT_THAT(outcome.err, HasSubstr("--after-revision"));
}

TEST_F(WatchCommand, MissesNothingAndRepeatsNothingAcrossARestart) {
  Process watch = Start({"--format", "csv"});
  watch.AwaitOutLine("Oven");
  const std::string address = daemon->address();
  EXPECT_EQ(daemon->Stop(SIGTERM).exit_code, 0) << "an open watch must not hold up the daemon";
  watch.AwaitErrLine("lost the daemon");

  // An event arrives where the watch cannot see it.
  daemon = std::make_unique<RunningDaemon>(database);
  Send({StateEvent("Oven", "01:00", "SBY")});
  daemon->Stop(SIGKILL);

  daemon = std::make_unique<RunningDaemon>(database, address);
  watch.AwaitOutLine("SBY");
  Send({StateEvent("Oven", "02:00", "UDT")});
  watch.AwaitOutLine("UDT");
  watch.Signal(SIGTERM);
  const Outcome outcome = watch.Wait();
  EXPECT_EQ(outcome.exit_code, 0);
  std::vector<std::string> seen;
  for (const CsvRow& row : ParseCsv(outcome.out)) {
    seen.push_back(row.at("kind") + " " + row.at("state"));
  }
  EXPECT_THAT(seen, ElementsAre("status PRD", "change SBY", "change UDT"));
}

TEST_F(WatchCommand, StopsCleanlyWhileTheDaemonIsAway) {
  Process watch = Start({});
  watch.AwaitOutLine("Watching");
  daemon->Stop(SIGKILL);
  watch.AwaitErrLine("lost the daemon");
  watch.Signal(SIGINT);
  EXPECT_EQ(watch.Wait().exit_code, 0);
}

TEST_F(WatchCommand, StartsAfterARevisionWithOneJsonMessageALine) {
  const int64_t revision = Send({StateEvent("Oven", "01:00", "SBY")});
  Process watch = Start({"--after-revision", std::to_string(first_revision), "--format", "json"});
  v1::WatchResponse news;
  ASSERT_TRUE(google::protobuf::util::JsonStringToMessage(watch.AwaitOutLine("Oven"), &news).ok());
  EXPECT_FALSE(news.snapshot());
  EXPECT_EQ(news.revision(), revision);
  ASSERT_EQ(news.changes_size(), 1);
  EXPECT_EQ(news.changes(0).code(), "2000");
}

TEST_F(WatchCommand, FailsOnARevisionThatTheDaemonHasNotReached) {
  EXPECT_EQ(Start({"--after-revision", "1000"}).Wait().exit_code, 1);
}

}  // namespace
}  // namespace fabtrack::e2e
