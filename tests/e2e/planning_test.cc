// The commands `plan` and `simulate`.

#include <gmock/gmock.h>

#include <cstdlib>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "tests/e2e/daemon_fixture.h"

namespace fabtrack::e2e {
namespace {

using testing::HasSubstr;

std::string Example(const std::string& path) { return FABTRACK_SOURCE_DIR "/examples/" + path; }

// What a command says of an example with one thing changed.
std::string ErrorWith(const std::string& command, const std::string& example,
                      const std::string& from, const std::string& to) {
  const ScratchFolder folder;
  const Outcome outcome = RunFabtrack(
      {command,
       folder.Write("in.yaml", absl::StrReplaceAll(ReadFile(Example(example)), {{from, to}}))});
  EXPECT_EQ(outcome.exit_code, 1);
  return outcome.err;
}

TEST(PlanCommandTest, NeedsNoDaemon) {
  const Outcome outcome = RunFabtrack({"plan", Example("plans/one-tool.yaml"), "--check"});
  EXPECT_THAT(outcome.out, testing::StartsWith("Advised: PM1 in "));
  EXPECT_THAT(outcome.out, testing::ContainsRegex("by the formula \\(h\\) +73.57 +[0-9.]+ +42.22"));
  EXPECT_THAT(outcome.out, HasSubstr("simulated on its assumptions"));
  EXPECT_THAT(RunFabtrack({"plan", Example("plans/two-tools.yaml"), "--format", "json"}).out,
              HasSubstr("\n  \"cycle_time_hours\": 19.6"));
}

TEST(PlanCommandTest, WhereSplittingDoesNotPayTodaysPlanIsWritten) {
  const ScratchFolder folder;
  const std::string classes = folder.Path("classes.yaml");
  EXPECT_THAT(
      RunFabtrack({"plan", Example("plans/twenty-tools.yaml"), "--write-pm-classes", classes}).out,
      testing::StartsWith("Advised: keep today's plan"));
  EXPECT_THAT(ReadFile(classes),
              testing::AllOf(HasSubstr("calendar_time: 30d"), testing::Not(HasSubstr("parts"))));
}

TEST(PlanCommandTest, BadInputNamesTheLineTheFieldAndWhatWouldWork) {
  const auto error = std::bind_front(ErrorWith, "plan", "plans/one-tool.yaml");
  EXPECT_THAT(error("0.13", "0.4"), HasSubstr("in.yaml:3: arrivals_per_hour: no plan is stable; at "
                                              "the longest cycles the tools carry under 0.177"));
  EXPECT_THAT(error("setup_hours: 4", "setup_hours: -4"),
              HasSubstr("in.yaml:9: pm_classes[1].setup_hours: give a number from 0"));
  EXPECT_THAT(error("PM1", "PM1, parts: 0"),
              HasSubstr("in.yaml:8: pm_classes[0].parts: give 1 to"));
  EXPECT_THAT(
      error("PM1", "PM1, min_cycle_hours: 300"),
      HasSubstr("in.yaml:8: pm_classes[0].min_cycle_hours: 300 is above the longest cycle, 240"));
}

TEST(SimulateCommandTest, BothLinesOfThePaperLandWithinOnePercentOfAStepByStepModel) {
  const std::map<std::string, std::vector<double>> expected = {
      {"two-tools-in-series", {14'938, 15'034, 15'269}},
      {"parallel-pair-then-one", {15'090, 15'297, 15'121, 15'639}}};
  for (const auto& [line, outputs] : expected) {
    const std::vector<CsvRow> rows = ParseCsv(
        RunFabtrack({"simulate", Example("lines/" + line + ".yaml"), "--format", "csv"}).out);
    ASSERT_EQ(rows.size(), outputs.size());
    for (size_t i = 0; i < rows.size(); ++i)
      EXPECT_NEAR(std::stod(rows[i].at("output.mean")), outputs[i], 0.01 * outputs[i]);
  }
}

TEST(SimulateCommandTest, ASearchsWinnerIsConfirmedAndPmsPayWhereToolsWear) {
  const std::vector<CsvRow> rows =
      ParseCsv(RunFabtrack({"simulate", Example("lines/wearing-tools.yaml"), "--replications",
                            "100", "--format", "csv"})
                   .out);
  EXPECT_LT(std::stod(rows.at(1).at("output_difference.upper")), 0);
  EXPECT_EQ(rows.at(2).at("name"), "search");
  EXPECT_GT(std::stod(rows.at(2).at("output_difference.lower")), 0);
}

TEST(SimulateCommandTest, BadInputNamesTheLineTheFieldAndWhatWouldWork) {
  const auto error = std::bind_front(ErrorWith, "simulate", "lines/wearing-tools.yaml");
  EXPECT_THAT(
      error("process_minutes: 2", "process_minutes: -2"),
      HasSubstr("in.yaml:13: stages[1].tools[0].process_minutes: it needs a time of 0 or more"));
  EXPECT_THAT(error("40000", "4e12"), HasSubstr("horizon_minutes"));
  EXPECT_THAT(error("40000", "4e9"), HasSubstr("with more replications"));
  EXPECT_THAT(
      ErrorWith("simulate", "lines/parallel-pair-then-one.yaml", "rule: buffer", "rule: scheduled"),
      HasSubstr("rule: a simulated line has no calendar"));
  std::string levels = "[0";
  for (int i = 1; i < 50; ++i) absl::StrAppend(&levels, ", ", i);
  EXPECT_THAT(
      error("[0, 50]", levels + "]"),
      HasSubstr("in.yaml:21: search.max_wip: the grid has 15000 policies, and the limit is 10000"));
}

using PlanningWithDaemonTest = DaemonFixture;

TEST_F(PlanningWithDaemonTest, HistoryGivesInputsThatGiveTheSamePlanAndClassesThatApply) {
  Output({"demo-fab", "--tools", "6"});
  const std::string inputs = folder.Path("inputs.yaml");
  const std::string classes = folder.Path("classes.yaml");
  const auto optimum = [&](std::vector<std::string> words) {
    words.insert(words.begin(), {"plan", "--format", "csv"});
    return ParseCsv(Output(words)).at(0).at("optimal.cycle_time_hours");
  };
  const std::string measured =
      optimum({"--tool-set", "Simulated ETCH", "--module", "A", "--module", "B", "--module", "C",
               "--last", "13w", "--write-inputs", inputs, "--write-pm-classes", classes});
  EXPECT_EQ(optimum({inputs}), measured);
  // So many chambers cover each other's PMs, so the program is written as it stands.
  EXPECT_THAT(ReadFile(classes), HasSubstr("name: SIM-ETCH-chambers"));
  EXPECT_THAT(Output({"apply", classes}), HasSubstr("Nothing changes"));
}

TEST_F(PlanningWithDaemonTest, ALongJobCanBeLeftAndCancelled) {
  std::string id = Output(
      {"simulate", Example("lines/wearing-tools.yaml"), "--replications", "300000", "--no-wait"});
  id.pop_back();
  Output({"jobs", "cancel", id});
  EXPECT_THAT(daemon->Run({"jobs", "show", id}).err, HasSubstr("was cancelled"));
}

TEST(PlanCommandTest, InAFabSplittingPaysForASingleToolAndNotForEight) {
  const char* data = std::getenv("FABTRACK_REFERENCE_DATA");
  if (data == nullptr) GTEST_SKIP() << "FABTRACK_REFERENCE_DATA is not set";
  const ScratchFolder folder;
  const Outcome loads =
      Process({"/usr/bin/python3", Example("plans/smt2020.py"), absl::StrCat(data, "/smt2020")})
          .Wait();
  const std::vector<std::string> lines = absl::StrSplit(loads.out, '\n', absl::SkipEmpty());
  ASSERT_EQ(lines.size(), 1 + 105) << loads.err;
  std::string sample = lines[0];
  for (const std::string& line : lines) {
    if (absl::StrContains(line, "\"Implant_132\"") || absl::StrContains(line, "\"WE_BE_7\""))
      absl::StrAppend(&sample, "\n", line);
  }
  const std::vector<CsvRow> rows =
      ParseCsv(RunFabtrack({"plan", folder.Write("fab.yaml", sample), "--format", "csv"}).out);
  // An independent model has a loss of 4% for the first's whole split, and a gain of 41% for the
  // second's.
  ASSERT_EQ(rows.size(), 2);
  EXPECT_EQ(std::stod(rows[0].at("advised.saved_pct.mean")), 0);
  EXPECT_NEAR(std::stod(rows[0].at("whole_split.saved_pct.mean")), -4, 3);
  EXPECT_NEAR(std::stod(rows[1].at("advised.saved_pct.mean")), 41, 3);
}

}  // namespace
}  // namespace fabtrack::e2e
