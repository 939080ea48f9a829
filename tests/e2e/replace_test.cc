// `import --replace` is one step, for readers and across a kill of either program.

#include <csignal>
#include <cstdint>
#include <memory>
#include <string>
#include <tuple>
#include <utility>

#include "absl/strings/str_cat.h"
#include "fabtrack/v1/correction.pb.h"
#include "fabtrack/v1/metrics.pb.h"
#include "gmock/gmock.h"
#include "tests/e2e/daemon_fixture.h"

namespace fabtrack::e2e {
namespace {

using testing::AnyOf;

// Failures and hours of unscheduled downtime.
using Downtime = std::pair<int64_t, double>;

constexpr int64_t kStartOf2020 = 1'577'836'800;

// Twenty tools from `first_tool` on, each of which fails `failures` times for `hours` hours.
std::string FailureLog(int first_tool, int failures, int hours) {
  std::string text = "time,entity,state\n";
  for (int tool = first_tool; tool < first_tool + 20; ++tool) {
    for (int i = 0; i < failures; ++i) {
      const absl::Time start = absl::FromUnixSeconds(kStartOf2020) + absl::Hours(10 * i + hours);
      absl::StrAppend(&text, FormatRfc3339(start), ",T", tool, ",UDT\n",
                      FormatRfc3339(start + absl::Hours(hours)), ",T", tool, ",PRD\n");
    }
  }
  return text;
}

constexpr Downtime kOldDowntime = {20 * 100, 20 * 100 * 1};
constexpr Downtime kNewDowntime = {20 * 500, 20 * 500 * 3};

// The new log is four batches, so with its start and its finish it takes at least six revisions.
// The parameters are whether to kill the daemon or else the command, and after how many of those.
class KilledReplacement : public DaemonFixture,
                          public testing::WithParamInterface<std::tuple<bool, int>> {
 protected:
  // Gives the pooled figures, and the revision at which they were read.
  std::pair<Downtime, int64_t> Read() const {
    v1::ListReportsRequest request;
    request.set_pool(true);
    request.mutable_period()->mutable_from()->set_seconds(kStartOf2020);
    const auto response = Connect().Call<v1::ListReportsResponse>(request).value();
    const v1::Quantities& quantities = response.reports(0).quantities();
    return {{quantities.failures(), quantities.unscheduled_down_hours()}, response.revision()};
  }

  v1::Import FirstImport() const {
    return *Connect()
                .Call<v1::ListImportsResponse>(v1::ListImportsRequest())
                .value()
                .imports()
                .rbegin();
  }
};

TEST_P(KilledReplacement, LeavesTheOldImportOrTheNewOne) {
  const auto [kills_daemon, revisions] = GetParam();
  Output({"import", folder.Write("old.csv", FailureLog(0, 100, 1))});
  const std::string old_id = absl::StrCat(FirstImport().id());
  const std::string new_log = folder.Write("new.csv", FailureLog(5, 500, 3));
  const int64_t start = Read().second;

  Process import({ProgramPath("fabtrack"), "--server", daemon->address(), "import", new_log,
                  "--replace", old_id, "--wait", "0s"});
  for (int64_t revision = start; revision < start + revisions;) {
    Downtime seen;
    std::tie(seen, revision) = Read();
    ASSERT_THAT(seen, AnyOf(kOldDowntime, kNewDowntime));
  }
  if (!kills_daemon) import.Signal(SIGKILL);
  // A stop lets a call that the killed command had already sent come to its end.
  daemon->Stop(kills_daemon ? SIGKILL : SIGTERM);
  const bool said_done = import.Wait().exit_code == 0;
  daemon = std::make_unique<RunningDaemon>(database);

  const bool replaced = FirstImport().state() == v1::Import::STATE_REPLACED;
  EXPECT_EQ(Read().first, replaced ? kNewDowntime : kOldDowntime);
  EXPECT_TRUE(replaced || !said_done);
  Output({"verify"});
  if (replaced) return;
  Output({"import", new_log, "--replace", old_id});
  EXPECT_EQ(Read().first, kNewDowntime);
}

INSTANTIATE_TEST_SUITE_P(AtEachStep, KilledReplacement,
                         testing::Combine(testing::Bool(), testing::Values(1, 2, 4, 5, 6)));

}  // namespace
}  // namespace fabtrack::e2e
