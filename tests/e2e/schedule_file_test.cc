// The command `schedule`.

#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "tests/e2e/daemon_fixture.h"

namespace fabtrack::e2e {
namespace {

using testing::HasSubstr;

constexpr const char* kTwoDays = FABTRACK_SOURCE_DIR "/examples/schedules/two-days.yaml";

// Schedules the example with one thing changed.
Outcome ScheduleTwoDaysWith(const std::string& from, const std::string& to) {
  const ScratchFolder folder;
  const std::string text = absl::StrReplaceAll(ReadFile(kTwoDays), {{from, to}});
  return RunFabtrack({"schedule", folder.Write("in.yaml", text), "--steps", "100000"});
}

TEST(ScheduleFileCommandTest, NeedsNoDaemonAndSaysWhy) {
  const Outcome outcome = RunFabtrack({"schedule", kTwoDays, "--steps", "100000"});
  EXPECT_EQ(outcome.exit_code, 0) << outcome.err;
  EXPECT_THAT(outcome.out,
              testing::ContainsRegex("ETCH1 A clean +6 +18 +4 +etch +with ETCH1 handler"));
  EXPECT_THAT(outcome.out, HasSubstr("apart from ETCH2 A clean"));
  EXPECT_THAT(outcome.out, HasSubstr("With no PMs: 0.00."));
}

TEST(ScheduleFileCommandTest, JsonIsRepeatableAndCsvHasARowForEachTask) {
  const std::vector<std::string> command = {"schedule", kTwoDays, "--steps",  "50",
                                            "--seed",   "3",      "--format", "json"};
  const std::string json = RunFabtrack(command).out;
  for (const char* key : {"tasks", "name", "start", "cost", "baseline_cost", "cost_without_pms"}) {
    EXPECT_THAT(json, HasSubstr(absl::StrCat("\"", key, "\": ")));
  }
  EXPECT_EQ(RunFabtrack(command).out, json);
  const std::vector<CsvRow> rows =
      ParseCsv(RunFabtrack({"schedule", kTwoDays, "--seconds", "0.05", "--format", "csv"}).out);
  ASSERT_EQ(rows.size(), 6);
  EXPECT_EQ(rows[0].at("entity"), "ETCH1/Handler");
}

TEST(ScheduleFileCommandTest, AWindowThatCannotBeMetDrawsAWarningOfWhatIsShort) {
  // The bath needs two technicians, and its window is now all in the night.
  const Outcome outcome =
      ScheduleTwoDaysWith("earliest: 12, due: 18, latest: 36", "earliest: 12, due: 18, latest: 20");
  EXPECT_EQ(outcome.exit_code, 0);
  EXPECT_THAT(outcome.out, testing::ContainsRegex("WET1 bath +24 +18 +4 +4 +etch"));
  EXPECT_THAT(outcome.err, HasSubstr("warning: 1 task is overdue\n"));
  EXPECT_THAT(outcome.err, HasSubstr("crew \"etch\" is short of 1 technician in slots 12 to 15"));
}

TEST(ScheduleFileCommandTest, AnErrorHasItsLineOrItsOption) {
  const Outcome outcome = ScheduleTwoDaysWith("entity: WET2", "entity: WET3");
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_THAT(outcome.err,
              testing::ContainsRegex("in.yaml:[0-9]+: tasks.5..entity: .*unknown entity \"WET3\""));
  EXPECT_THAT(RunFabtrack({"schedule", kTwoDays, "--seconds", "0"}).err,
              HasSubstr("--seconds: give more than 0"));
  EXPECT_EQ(RunFabtrack({"schedule", kTwoDays, "--seconds", "1", "--steps", "1"}).exit_code, 2);
}

using ScheduleFileWithDaemonTest = DaemonFixture;

TEST_F(ScheduleFileWithDaemonTest, ALongSearchCanBeLeftAndCancelled) {
  // With this many tasks, the search would not end by itself for many minutes.
  std::string problem =
      "slots: 2000\ntool_sets: {name: S, demand: 0.5, tools: {name: T}}\ntasks:\n";
  for (int due = 0; due < 1'000; ++due) {
    absl::StrAppend(&problem, "- {name: pm", due, ", entity: T, duration: 1, due: ", due, "}\n");
  }
  std::string id =
      Output({"schedule", folder.Write("long.yaml", problem), "--seconds", "3600", "--no-wait"});
  id.pop_back();
  Output({"jobs", "cancel", id});
  EXPECT_THAT(daemon->Run({"jobs", "show", id}).err, HasSubstr("was cancelled"));
}

}  // namespace
}  // namespace fabtrack::e2e
