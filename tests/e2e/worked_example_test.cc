// The worked example of SEMI E10, from its files through both programs to its printed results.

#include <cmath>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "gtest/gtest.h"
#include "tests/e2e/programs.h"

namespace fabtrack::e2e {
namespace {

std::vector<CsvRow> Printed(const std::string& name) {
  return ParseCsv(ReadFile(FABTRACK_SOURCE_DIR "/tests/data/e10-example/" + name));
}

// Half a unit of the last printed digit, and a hair for figures that are rounded from a tie.
double ToleranceOf(const std::string& printed) {
  const size_t point = printed.find('.');
  if (point == std::string::npos) return 0;
  return 0.500001 * std::pow(10.0, -static_cast<double>(printed.size() - point - 1));
}

class WorkedExample : public testing::Test {
 protected:
  void SetUp() override {
    const Outcome applied = daemon.Run({"apply", FABTRACK_SOURCE_DIR "/examples/e10/plant.yaml"});
    ASSERT_EQ(applied.exit_code, 0) << applied.err;
    const Outcome imported = daemon.Run({"import", FABTRACK_SOURCE_DIR "/examples/e10/events.csv"});
    ASSERT_EQ(imported.exit_code, 0) << imported.err;
  }

  ScratchFolder folder;
  RunningDaemon daemon{folder.Path("fab.db")};
  const std::vector<std::string> metrics = {
      "metrics", "--from", "2024-03-04T00:00Z", "--to", "2024-03-04T12:00Z", "--format", "csv"};
};

TEST_F(WorkedExample, GivesEveryPrintedState) {
  const std::vector<CsvRow> printed = Printed("expected-states.csv");
  ASSERT_EQ(printed.at(0).size(), 1 + 8);
  for (const auto& [entity, unused] : printed.front()) {
    if (entity == "time") continue;
    // Both sides as the times at which the code changes, so that an extra state shows too.
    using Changes = std::vector<std::pair<std::string, std::string>>;
    const auto note = [](Changes& changes, const std::string& time, const std::string& code) {
      if (changes.empty() || changes.back().second != code) changes.emplace_back(time, code);
    };
    Changes expected;
    for (const CsvRow& row : printed) note(expected, row.at("time"), row.at(entity));
    Changes actual;
    const Outcome history = daemon.Run({"history", entity, "--from=2024-03-04", "--format=csv"});
    for (const CsvRow& row : ParseCsv(history.out)) note(actual, row.at("start"), row.at("code"));
    EXPECT_EQ(actual, expected) << entity << history.err;
  }
}

TEST_F(WorkedExample, GivesEveryPrintedFigure) {
  std::map<std::string, CsvRow> values;
  for (const CsvRow& row : ParseCsv(daemon.Run(metrics).out)) {
    values[row.at("name")][row.at("entity")] = row.at("value");
  }
  int cells = 0;
  for (const CsvRow& row : Printed("expected-metrics.csv")) {
    for (const auto& [entity, printed] : row) {
      if (entity == "name") continue;
      SCOPED_TRACE(row.at("name") + " of " + entity);
      const std::string& value = values.at(row.at("name")).at(entity);
      ++cells;
      if (printed.empty() || value.empty()) {
        EXPECT_EQ(value, printed);
      } else {
        EXPECT_NEAR(std::stod(value), std::stod(printed), ToleranceOf(printed));
      }
    }
  }
  EXPECT_EQ(cells, 488);
}

TEST_F(WorkedExample, IsTheSameAfterACrashARebuildAndWithNoDaemon) {
  const std::string before = daemon.Run(metrics).out;
  ASSERT_GT(ParseCsv(before).size(), 488);
  daemon.Stop(SIGKILL);

  RunningDaemon restarted(folder.Path("fab.db"));
  EXPECT_EQ(restarted.Run(metrics).out, before);
  EXPECT_EQ(restarted.Run({"verify"}).exit_code, 0);
  EXPECT_EQ(restarted.Run({"rebuild"}).exit_code, 0);
  EXPECT_EQ(restarted.Run(metrics).out, before);
  EXPECT_EQ(restarted.Stop().exit_code, 0);

  std::vector<std::string> on_the_file = metrics;
  on_the_file.insert(on_the_file.end(), {"--db", folder.Path("fab.db")});
  EXPECT_EQ(RunFabtrack(on_the_file).out, before);
}

}  // namespace
}  // namespace fabtrack::e2e
