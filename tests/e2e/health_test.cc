// The commands `health`, `pm` and `jobs`.

#include <gmock/gmock.h>

#include <cmath>
#include <cstdlib>
#include <iostream>
#include <map>
#include <random>
#include <set>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "fabtrack/v1/health.pb.h"
#include "google/protobuf/util/json_util.h"
#include "tests/e2e/daemon_fixture.h"

namespace fabtrack::e2e {
namespace {

using testing::HasSubstr;

class HealthCommandsTest : public DaemonFixture {
 protected:
  Outcome ImportText(const std::string& text, std::vector<std::string> flags = {}) const {
    flags.insert(flags.begin(),
                 {"health", "import", folder.Write("in.csv", text), "--timezone", "Europe/Berlin"});
    return daemon->Run(flags);
  }

  std::vector<CsvRow> Scores(const std::string& entity) const {
    return ParseCsv(
        Output({"health", "scores", entity, "--from", "2000-01-01T00:00Z", "--format", "csv"}));
  }
};

TEST_F(HealthCommandsTest, ReadingsComeWideOrLongAndWithEitherDecimalMark) {
  Output({"apply", folder.Write("plant.yaml", R"(
tools: {name: T, tool_set: Etch, modules: [{name: A}, {name: B}]}
pm_programs: {name: p, tool_set: Etch, modules: [A, B], health: {pm_cost: 1, breakdown_cost: 5,
              limits: {sensor: Druck, target: 0, half_width: 6}}})")});
  EXPECT_EQ(
      ImportText("Date;Time;Tool;Chamber;Druck;Rest\n13.03.2024;08:00;T;A;1,000;0,5\n").exit_code,
      0);
  EXPECT_EQ(ImportText("time,entity,sensor,value\n2024-03-13 08:00,T/B,Druck,1\n2024-03-13 "
                       "09:00,T/B,Druck,N/A\n")
                .exit_code,
            0);
  EXPECT_EQ(ImportText("time,tool_set,wip\n2024-03-13 08:00,Etch,7\n").exit_code, 0);
  for (const char* entity : {"T/A", "T/B"}) {
    const std::vector<CsvRow> scores = Scores(entity);
    ASSERT_EQ(scores.size(), 1);
    EXPECT_EQ(scores[0].at("time"), "2024-03-13T07:00:00Z");
    EXPECT_NEAR(std::stod(scores[0].at("score")), 95, 0.01);  // A Cpm of 2.
  }
}

TEST_F(HealthCommandsTest, ABadRowStopsTheWholeFileAndNamesItsPlace) {
  const std::string text =
      "time,entity,score,lot\n2024-03-13 08:00,T,50,7\n2024-03-13 09:00,T,60,L7\n";
  const Outcome refused = ImportText(text);
  EXPECT_EQ(refused.exit_code, 1);
  EXPECT_THAT(refused.err, HasSubstr("in.csv:3: column \"lot\""));
  EXPECT_THAT(Output({"health", "show"}), HasSubstr("No readings yet"));
  EXPECT_THAT(ImportText("time,entity,a\n2024-03-13 08:00,T,\"1,500\"\n").err,
              HasSubstr("not a plain number"));
  EXPECT_THAT(ImportText(text, {"--ignore", "LOT"}).out, HasSubstr("Stored 2 of 2 rows"));
}

TEST_F(HealthCommandsTest, ValuesThatAreTooLargeAndAHorizonOfZeroAreWarnedOf) {
  const Outcome imported = ImportText("time,entity,a,b\n2024-03-13 08:00,T,1e300,1\n");
  EXPECT_EQ(imported.exit_code, 0);
  EXPECT_THAT(imported.err, HasSubstr("count as missing, in \"a\""));
  EXPECT_THAT(ImportText("time,entity,a\n2024-03-13 09:00,T,-1e300\n").err,
              HasSubstr("count as missing, and the reading has no other value"));
  EXPECT_THAT(daemon->Run({"health", "show", "T", "--horizon", "0h"}).err,
              HasSubstr("stands for the default, 24h"));
}

TEST_F(HealthCommandsTest, TheOrderOfRowsDecidesTheRepeatedHour) {
  ASSERT_EQ(ImportText("time,score\n2024-10-27 01:50,1\n2024-10-27 02:40,2\n2024-10-27 "
                       "02:10,3\n2024-10-27 03:00,4\n",
                       {"--entity", "T"})
                .exit_code,
            0);
  EXPECT_EQ(Scores("T").at(2).at("time"), "2024-10-27T01:10:00Z");
}

TEST_F(HealthCommandsTest, TheSimulatedFabWearsOutAndAPlannerActs) {
  Output({"demo-fab", "--tools", "3", "--weeks", "26"});
  EXPECT_THAT(Output({"health", "fit", "SIM-ETCH-chambers"}), HasSubstr("is in use"));
  EXPECT_THAT(Output({"jobs"}), HasSubstr("succeeded"));
  EXPECT_THAT(Output({"health", "backtest", "--program", "SIM-ETCH-chambers"}),
              HasSubstr("foresight"));
  Output({"apply", folder.Write("plant.yaml",
                                "pm_programs: {name: robots, entities: SIM-CVD-001/Handler, "
                                "pm_classes: {name: =grease, calendar_time: 1s}}")});
  const CsvRow due =
      ParseCsv(Output({"pm", "list", "SIM-CVD-001/Handler", "--format", "csv"})).at(0);
  EXPECT_EQ(due.at("state"), "released");
  EXPECT_EQ(due.at("pm_class"), "'=grease");
  EXPECT_THAT(Output({"pm", "defer", due.at("id"), "--for", "8h", "--author", "days"}),
              HasSubstr("deferred by days"));
  EXPECT_THAT(Output({"pm", "accept", due.at("id"), "--author", "days"}), HasSubstr("accepted"));
  EXPECT_EQ(daemon->Run({"pm", "dismiss", due.at("id")}).exit_code, 2);
  Output({"pm", "dismiss", due.at("id"), "--why", "a slip"});
  EXPECT_THAT(Output({"pm", "reopen", due.at("id"), "--author", "days"}),
              HasSubstr("reopened by days"));
}

// Every other normal wafer of an experiment is its baseline. Times are made up from the row
// numbers, with the baseline's first, and a wafer's score is the median over its readings.
TEST_F(HealthCommandsTest, OnARealEtcherFaultyWafersScoreLowAndNormalOnesDoNot) {
  const char* data = std::getenv("FABTRACK_REFERENCE_DATA");
  if (data == nullptr) GTEST_SKIP() << "FABTRACK_REFERENCE_DATA is not set";
  constexpr int64_t kHeldOut = 1'700'000'000;
  const std::string text = ReadFile(absl::StrCat(data, "/lam9600/machine_data.csv"));
  const std::vector<std::string> lines = absl::StrSplit(text, '\n', absl::SkipWhitespace());
  const std::vector<CsvRow> rows = ParseCsv(text);
  std::string timed = "timestamp,entity," + lines[0];
  std::map<std::string, std::set<std::string>> normals;
  std::map<std::string, const CsvRow*> rows_by_time;
  for (size_t i = 0; i < rows.size(); ++i) {
    const bool normal = rows[i].at("fault").empty();
    std::set<std::string>& so_far = normals[rows[i].at("experiment")];
    if (normal) so_far.insert(rows[i].at("wafer"));
    const bool held_out = !normal || so_far.size() % 2 == 0;
    const std::string time =
        FormatRfc3339(absl::FromUnixSeconds(kHeldOut + i - (held_out ? 0 : 100'000)));
    absl::StrAppend(&timed, "\n", time, ",", rows[i].at("experiment"), ",", lines[i + 1]);
    if (held_out) rows_by_time[time] = &rows[i];
  }
  const Outcome imported =
      ImportText(timed, {"--recipe-column", "Step_Number", "--ignore", "wafer", "--ignore",
                         "experiment", "--ignore", "fault", "--ignore", "Time"});
  ASSERT_EQ(imported.exit_code, 0) << imported.err;
  Output({"health", "learn", "29", "31", "33", "--by-recipe", "--from", "2000-01-01T00:00Z", "--to",
          FormatRfc3339(absl::FromUnixSeconds(kHeldOut))});

  std::map<std::pair<bool, std::string>, int> low_minus_high;  // By faultiness and wafer.
  for (const auto& [experiment, wafers] : normals) {
    for (const CsvRow& score : Scores(experiment)) {
      const auto row = rows_by_time.find(score.at("time"));
      if (row == rows_by_time.end()) continue;
      low_minus_high[{!row->second->at("fault").empty(), row->second->at("wafer")}] +=
          std::stod(score.at("score")) < 70 ? 1 : -1;
    }
  }
  std::map<bool, int> all;
  std::map<bool, int> low;
  for (const auto& [wafer, balance] : low_minus_high) {
    ++all[wafer.first];
    low[wafer.first] += balance > 0 ? 1 : 0;
  }
  std::cout << "low: " << low[true] << " of " << all[true] << " faulty, " << low[false] << " of "
            << all[false] << " normal\n";
  EXPECT_EQ(all[true], 21);
  EXPECT_GE(3 * low[true], all[true]);
  EXPECT_LE(20 * low[false], all[false]);
}

TEST(BacktestCommandTest, ABadFileOfLivesNamesItsLine) {
  const ScratchFolder folder;
  const auto error = [&](const std::string& rows) {
    return RunFabtrack({"health", "backtest", folder.Write("lives.csv", "life,period,a\n" + rows),
                        "--pm-cost", "1", "--breakdown-cost", "9"})
        .err;
  };
  EXPECT_THAT(error("x,1,0\nx,1,0\n"), HasSubstr("lives.csv:3: life \"x\" has this period twice"));
  EXPECT_THAT(error("x,1.5,0\n"), HasSubstr("lives.csv:2: the period"));
  EXPECT_THAT(error("x,1,0\n"), HasSubstr("at least 2 lives"));
  EXPECT_THAT(error("x,0,NaN\ny,0,\n"), HasSubstr("falls back on the fixed age"));
  EXPECT_THAT(error("x,1,1e300\ny,1,2\n"), HasSubstr("1e100 in size count as missing, in \"a\""));
}

TEST(BacktestCommandTest, TooFewFailuresGiveNoAdviceAndALeadMayBeZero) {
  const ScratchFolder folder;
  const std::string path = folder.Write("lives.csv", "life,period,a\nx,5,0\ny,7,1\n");
  EXPECT_THAT(RunFabtrack({"health", "backtest", path, "--pm-cost", "1", "--breakdown-cost", "9",
                           "--lead", "0"})
                  .out,
              HasSubstr("first half there is no advice; costed as the fixed age: too few"));
}

// The result of a backtest with a PM of 1 and a breakdown of 10.
v1::BacktestResult BacktestOf(const std::string& path, std::vector<std::string> flags = {}) {
  flags.insert(flags.begin(), {"health", "backtest", path, "--pm-cost", "1", "--breakdown-cost",
                               "10", "--format", "json"});
  const Outcome outcome = RunFabtrack(flags);
  v1::BacktestResult result;
  EXPECT_TRUE(google::protobuf::util::JsonStringToMessage(outcome.out, &result).ok())
      << outcome.err;
  return result;
}

// For 1,000 periods, by policy.
std::map<std::string, double> CostsIn(const v1::BacktestResult& result) {
  std::map<std::string, double> costs;
  for (const auto& policy : result.policies())
    costs[policy.name()] = 1000 * policy.cost_per_period();
  return costs;
}

TEST(BacktestCommandTest, ARecipeColumnIsReadUnlessItIsIgnored) {
  std::string text = "life,period,Recipe,pressure\n";
  std::minstd_rand random(1);
  for (int life = 0; life < 30; ++life) {
    const int length = 60 + (37 * life % 70);
    for (int period = 1; period <= length; ++period) {
      const bool is_deep = random() % 2 == 0;
      const double wear = 8 * std::pow(1.0 * period / length, 3);
      absl::StrAppend(&text, life, ",", period, is_deep ? ",deep," : ",shallow,",
                      (is_deep ? 900 : 40) + wear + (random() % 100 / 50.0), "\n");
    }
  }
  const ScratchFolder folder;
  const std::string path = folder.Write("lives.csv", text);
  const std::map<std::string, double> costs = CostsIn(BacktestOf(path));
  EXPECT_LT(costs.at("advised"), 1.2 * costs.at("foresight"));
  EXPECT_EQ(CostsIn(BacktestOf(path, {"--ignore", "recipe"})).at("advised"), costs.at("fixed_age"));
  EXPECT_EQ(CostsIn(BacktestOf(path, {"--method", "fixed_age"})).at("advised"),
            costs.at("fixed_age"));
  EXPECT_GT(CostsIn(BacktestOf(path, {"--lead", "15"})).at("wear"), costs.at("wear"));
}

class NasaEnginesTest : public testing::Test {
 protected:
  void SetUp() override {
    const char* data = std::getenv("FABTRACK_REFERENCE_DATA");
    if (data == nullptr) GTEST_SKIP() << "FABTRACK_REFERENCE_DATA is not set";
    folder_ = absl::StrCat(data, "/cmapss/");
  }

  std::string folder_;
};

TEST_F(NasaEnginesTest, OnFd001TheAdviceIsWithinSixPercentOfForesight) {
  const v1::BacktestResult result = BacktestOf(folder_ + "fd001-lives.csv");
  std::map<std::string, double> costs = CostsIn(result);
  EXPECT_NEAR(costs["run_to_failure"], 48.5, 0.05);
  EXPECT_NEAR(costs["fixed_age"], 8.4, 0.05);
  EXPECT_NEAR(costs["foresight"], 4.9, 0.06);
  EXPECT_LE(costs["health"], 0.70 * costs["fixed_age"]);
  EXPECT_LE(costs.at("advised"), 1.06 * costs["foresight"]);
  EXPECT_NEAR(result.interval_coverage(), 0.9, 0.05);
}

TEST_F(NasaEnginesTest, OnFd002WithItsSixRecipesItIsWithinSevenPercent) {
  const ScratchFolder scratch;
  const std::string text = Process({"/bin/gzip", "-dc", folder_ + "fd002-lives.csv.gz"}).Wait().out;
  const v1::BacktestResult result = BacktestOf(scratch.Write("fd002.csv", text));
  EXPECT_LE(CostsIn(result).at("advised"), 1.07 * CostsIn(result).at("foresight"));
  EXPECT_NEAR(result.interval_coverage(), 0.9, 0.05);
}

TEST_F(NasaEnginesTest, WithNoiseForSensorsItIsTheFixedAge) {
  std::string text = "life,period,a,b,c,d,e\n";
  std::minstd_rand random(1);
  for (const CsvRow& row : ParseCsv(ReadFile(folder_ + "fd001-lives.csv"))) {
    absl::StrAppend(&text, row.at("life"), ",", row.at("period"));
    for (int i = 0; i < 5; ++i) absl::StrAppend(&text, ",", random() % 1000);
    text += "\n";
  }
  const ScratchFolder scratch;
  const std::map<std::string, double> costs = CostsIn(BacktestOf(scratch.Write("noise.csv", text)));
  EXPECT_LE(costs.at("advised"), 1.02 * costs.at("fixed_age"));
}

}  // namespace
}  // namespace fabtrack::e2e
