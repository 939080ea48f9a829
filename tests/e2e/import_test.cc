#include <cstdlib>
#include <filesystem>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "tests/e2e/programs.h"

namespace fabtrack::e2e {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using Words = std::vector<std::string>;

class ImportTest : public testing::Test {
 protected:
  Outcome Run(Words arguments, const std::string& input = "") const {
    arguments.insert(arguments.begin(), {"--db", folder_.Path("fab.db")});
    return RunFabtrack(std::move(arguments), input);
  }

  // Imports `text` from standard input.
  Outcome Import(const std::string& text, Words options = {}) const {
    options.insert(options.begin(), {"import", "-", "--format", "csv"});
    return Run(std::move(options), text);
  }

  // The rows read, stored, repeated, tied and skipped.
  static std::string Counts(const Outcome& outcome) {
    if (outcome.exit_code != 0) return outcome.err;
    CsvRow row = ParseCsv(outcome.out).at(0);
    return row["rows_read"] + " " + row["rows_stored"] + " " + row["rows_repeated"] + " " +
           row["rows_tied"] + " " + row["rows_skipped"];
  }

  // Each tracked stay of "A" in 2024, as its start's month, day, hour and minute, and its state.
  Words History() const {
    Words stays;
    const Outcome outcome = Run({"history", "A", "--from", "2024-01-01T00:00:00Z", "--to",
                                 "2025-01-01T00:00:00Z", "--format", "csv"});
    if (outcome.exit_code != 0) return stays;
    for (CsvRow& row : ParseCsv(outcome.out)) {
      if (!row["code"].empty()) stays.push_back(row["start"].substr(5, 11) + " " + row["state"]);
    }
    return stays;
  }

  std::string Write(const std::string& name, const std::string& content) const {
    return folder_.Write(name, content);
  }
  bool HasDatabase() const { return std::filesystem::exists(folder_.Path("fab.db")); }

 private:
  ScratchFolder folder_;
};

constexpr const char* kTwoRows =
    "time,entity,state\n"
    "2024-03-04T11:00:00Z,A,UDT\n"
    "2024-03-04T10:00:00Z,A,PRD\n";

TEST_F(ImportTest, ASecondImportChangesNothing) {
  const std::string text = std::string(kTwoRows) +
                           "2024-03-04T10:00:00Z,a,PRD\n"
                           "2024-03-04T11:00:00Z,A,SBY\n";
  EXPECT_EQ(Counts(Import(text)), "4 2 1 1 0");
  EXPECT_EQ(Counts(Import(text)), "4 0 4 0 0");
  EXPECT_THAT(History(), ElementsAre("03-04T10:00 PRD", "03-04T11:00 SBY"));
}

TEST_F(ImportTest, ANewRowLosesItsTieEvenToOneThatIsStored) {
  ASSERT_EQ(Import(kTwoRows).exit_code, 0);
  const Outcome outcome = Import(
      "time,entity,state\n"
      "2024-03-04T11:00:00Z,A,ENG\n"
      "2024-03-04T11:00:00Z,A,UDT\n");
  EXPECT_EQ(ParseCsv(outcome.out).at(0).at("rows_tied"), "1");
  EXPECT_THAT(History(), ElementsAre("03-04T10:00 PRD", "03-04T11:00 UDT"));
}

TEST_F(ImportTest, ADryRunSummarisesAndLeavesNothing) {
  const Outcome outcome = Run({"import", "-", "--dry-run"}, kTwoRows);
  EXPECT_EQ(outcome.exit_code, 0) << outcome.err;
  EXPECT_THAT(outcome.out,
              AllOf(HasSubstr("2024-03-04T10:00:00Z to 2024-03-04T11:00:00Z"),
                    testing::ContainsRegex("New entities +1 +A"), HasSubstr("dry run")));
  EXPECT_FALSE(HasDatabase());
}

TEST_F(ImportTest, OneBadRowInAnyFileStoresNothing) {
  const Words command = {"import", Write("good.csv", kTwoRows),
                         Write("bad.csv",
                               "time,entity,state\n2024-03-04T12:00:00Z,A,SBY\n"
                               "2999-01-01T00:00:00Z,A,PRD\n")};
  const Outcome outcome = Run(command);
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_THAT(outcome.err, HasSubstr("bad.csv:3: "));
  EXPECT_THAT(History(), IsEmpty());
}

TEST_F(ImportTest, UnknownStatesComeAsABlockThatTheMapTakes) {
  const std::string text =
      "time,entity,state,attempted\n"
      "2024-03-04T10:00:00Z,A,Non-Productive/Standby,\n"
      "2024-03-04T11:00:00Z,A,UDT,RUN\n";
  EXPECT_THAT(Import(text).err, HasSubstr("states:\n"
                                          "  \"Non-Productive/Standby\":   # stdin:2\n"
                                          "  \"RUN\":   # stdin:3\n"));
  const std::string map =
      Write("map.yaml", "states:\n  \"Non-Productive/Standby\": SBY\n  RUN: PRD\n");
  EXPECT_EQ(Counts(Import(text, {"--map", map})), "2 2 0 0 0");
}

TEST_F(ImportTest, AFaultOfTheMapIsReportedAtItsLine) {
  for (const std::string fault :
       {"between: PDR", "states: {RUN: PDR}", "timezone: Mars/Olympus", "time_format: '%H:%M'"}) {
    const Outcome outcome =
        Import(kTwoRows, {"--map", Write("map.yaml", "overlaps: merge\n" + fault)});
    EXPECT_EQ(outcome.exit_code, 1);
    EXPECT_THAT(outcome.err, HasSubstr("map.yaml:2: "));
  }
}

TEST_F(ImportTest, ALogOfAToolSetCoversTheToolsThatNeverStopped) {
  const std::string plant =
      "timezone: UTC\ntools: [{name: A, tool_set: Saws}, {name: B, tool_set: Saws}, {name: C}]";
  ASSERT_EQ(Run({"apply", Write("plant.yaml", plant)}).exit_code, 0);
  const auto import_with = [this](const std::string& covers) {
    return Import("Date,Machine,From,To\n2024-03-04,A,22:00,04:00\n",
                  {"--map", Write("map.yaml", "default_state: UDT\nbetween: PRD\n" + covers)});
  };
  EXPECT_THAT(import_with("covers: {from: 2024-03-01, tool_set: Saw}").err,
              AllOf(HasSubstr("map.yaml:3: "), HasSubstr("\"Saws\"")));
  EXPECT_THAT(import_with("").err,
              AllOf(HasSubstr("covers: {from"), HasSubstr("next day, in 1 row")));
  ASSERT_EQ(import_with("covers: {from: 2024-03-01, to: 2024-03-11, tool_set: Saws}").exit_code, 0);

  const auto productive_hours = [this](const std::string& tool) {
    const Outcome report =
        Run({"metrics", tool, "--from", "2024-03-01", "--to", "2024-03-11", "--format", "csv"});
    for (CsvRow& row : ParseCsv(report.out)) {
      if (row["name"] == "productive_hours") return std::stod(row["value"]);
    }
    return -1.0;
  };
  EXPECT_EQ(productive_hours("A"), 240 - 6);
  EXPECT_EQ(productive_hours("B"), 240);
  EXPECT_EQ(productive_hours("C"), 0);
  EXPECT_THAT(import_with("covers: {from: 2024-04-01, to: 2024-05-01}").err,
              HasSubstr("`covers` leaves out 1 row"));
}

TEST_F(ImportTest, ALogWithNoRowsSaysThatItsToolSetNeverStopped) {
  ASSERT_EQ(Run({"apply", Write("plant.yaml", "timezone: UTC\ntools: [{name: A, tool_set: Saws}]")})
                .exit_code,
            0);
  const std::string map = Write("map.yaml",
                                "default_state: UDT\nbetween: PRD\ncovers: {from: 2024-03-01, to: "
                                "2024-03-11, tool_set: Saws}");
  EXPECT_THAT(Import("Date,Machine,From,To\n", {"--map", map, "--dry-run"}).out,
              HasSubstr(",100,2024-03-01T00:00:00Z,2024-03-11T00:00:00Z"));
  const Outcome outcome = Import("Date,Machine,From,To\n", {"--map", map});
  EXPECT_THAT(outcome.out, testing::Not(HasSubstr("1970"))) << outcome.err;
  EXPECT_THAT(History(), ElementsAre("03-01T00:00 PRD"));
}

TEST_F(ImportTest, AFileOfOneToolTakesItsNameFromAnOption) {
  const std::string text = "time,state\n2024-03-04T10:00:00Z,UDT\n";
  EXPECT_THAT(Import(text).err, HasSubstr("--entity"));
  EXPECT_THAT(Import(text, {"--entity", "A"}).err, HasSubstr("has been down for"));
  EXPECT_THAT(History(), ElementsAre("03-04T10:00 UDT"));
}

TEST_F(ImportTest, NamesAreCheckedAgainstThePlant) {
  ASSERT_EQ(Run({"apply", Write("plant.yaml", "strict_names: true\ntools: [{name: B}]")}).exit_code,
            0);
  const Outcome outcome = Import(kTwoRows, {"--skip-bad-rows"});
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_THAT(outcome.err, AllOf(HasSubstr("no row of stdin"), HasSubstr("stdin:2: ")));
}

TEST_F(ImportTest, ASkippedIntervalDoesNotLengthenTheOneBeforeIt) {
  const Outcome outcome = Import(
      "start,end,entity,state\n"
      "2024-03-04T10:00:00Z,2024-03-04T11:00:00Z,A,UDT\n"
      "2024-03-04T11:00:00Z,2024-03-04T12:00:00Z,A,LUNCH\n",
      {"--skip-bad-rows", "--map", Write("map.yaml", "between: SBY")});
  EXPECT_EQ(Counts(outcome), "2 1 0 0 1");
  EXPECT_THAT(outcome.err, HasSubstr("LUNCH"));
  EXPECT_THAT(History(), ElementsAre("03-04T10:00 UDT", "03-04T11:00 SBY"));
}

TEST_F(ImportTest, AnOutageCutAtAShiftChangeStaysWholeWhenItsEndComesFirst) {
  const Words map = {"--map", Write("map.yaml", "between: PRD\ndefault_state: UDT\ntimezone: UTC")};
  ASSERT_EQ(Import("start,end,tool\n2024-03-04 06:00,2024-03-04 07:00,A", map).exit_code, 0);
  ASSERT_EQ(Import("start,end,tool\n2024-03-04 05:00,2024-03-04 06:00,A", map).exit_code, 0);
  EXPECT_THAT(History(), ElementsAre("03-04T05:00 UDT", "03-04T07:00 PRD"));
}

TEST_F(ImportTest, ASemicolonFileWithAByteOrderMarkStoresItsRowsOrFails) {
  EXPECT_EQ(Import("\uFEFFtime;entity;state\r\n").exit_code, 1);
  EXPECT_EQ(Counts(Import("\uFEFFtime;entity;state\r\n2024-03-04T10:00:00Z;A;PRD\r\n")),
            "1 1 0 0 0");
  EXPECT_THAT(History(), ElementsAre("03-04T10:00 PRD"));
}

TEST_F(ImportTest, TheOptionsZoneOutranksTheMapsAndThatThePlants) {
  ASSERT_EQ(Run({"apply", Write("plant.yaml", "timezone: Asia/Taipei")}).exit_code, 0);
  const std::string map = Write("map.yaml", "timezone: Europe/Berlin");
  const std::string row = "time,entity,state\n2024-03-04 10:00,A,";
  Import(row + "PRD");
  Import(row + "SBY", {"--map", map});
  Import(row + "ENG", {"--map", map, "--timezone", "UTC"});
  EXPECT_THAT(History(), ElementsAre("03-04T02:00 PRD", "03-04T09:00 SBY", "03-04T10:00 ENG"));
}

TEST_F(ImportTest, HalfPastTwoOnBothDaylightSavingDays) {
  const Words berlin = {"--timezone", "Europe/Berlin"};
  EXPECT_THAT(Counts(Import("time,entity,state\n2024-03-31 02:30,A,UDT", berlin)),
              AllOf(HasSubstr("stdin:2: "), HasSubstr("does not exist")));
  const std::string autumn = "time,entity,state\n2024-10-27 02:30,A,UDT\n";
  EXPECT_THAT(Counts(Import(autumn, berlin)), AllOf(HasSubstr("stdin:2: "), HasSubstr("twice")));
  EXPECT_THAT(History(), IsEmpty());

  Import(autumn + "2024-10-27 02:15,A,SBY\n2024-10-27 02:30,A,PRD\n", berlin);
  EXPECT_THAT(History(), ElementsAre("10-27T00:30 UDT", "10-27T01:15 SBY", "10-27T01:30 PRD"));
}

TEST_F(ImportTest, AutomationStatesBecomeE10States) {
  Import(
      "time,entity,e116_state,task_type\n"
      "2024-03-04T10:00:00Z,A,BUSY,process\n"
      "2024-03-04T11:00:00Z,A,IDLE,\n"
      "2024-03-04T12:00:00Z,A,BUSY,maintenance\n");
  EXPECT_THAT(History(), ElementsAre("03-04T10:00 PRD", "03-04T11:00 SBY", "03-04T12:00 SDT"));
}

TEST_F(ImportTest, ManyBatchesAreAllStored) {
  std::string text = "time,entity,state\n";
  for (int i = 0; i < 60'000; ++i) {
    text += std::to_string(1'709'510'400 + i) + ",T" + std::to_string(i % 7) +
            (i % 2 == 0 ? ",PRD\n" : ",SBY\n");
  }
  const Words map = {"--map", Write("map.yaml", "time_format: epoch_s")};
  EXPECT_EQ(Counts(Import(text.substr(0, text.find("1709540400")), map)), "30000 30000 0 0 0");
  EXPECT_EQ(Counts(Import(text, map)), "60000 30000 30000 0 0");
  EXPECT_EQ(Counts(Import(text, map)), "60000 0 60000 0 0");
}

TEST_F(ImportTest, TenYearsOfRealOutagesGiveTheReferenceFigures) {
  const char* data = std::getenv("FABTRACK_REFERENCE_DATA");
  if (data == nullptr) GTEST_SKIP() << "FABTRACK_REFERENCE_DATA is not set";
  const std::string lanl = std::string(data) + "/lanl/";
  const Outcome outcome =
      Run({"import", lanl + "outages.csv", "--map", lanl + "map.yaml", "--format", "csv"});
  ASSERT_EQ(outcome.exit_code, 0) << outcome.err;
  CsvRow summary = ParseCsv(outcome.out).at(0);
  EXPECT_EQ(summary["rows_read"], "23739");
  EXPECT_EQ(summary["rows_skipped"], "122");
  EXPECT_EQ(summary["new_entities"], "3549");

  const auto sums = [this](Words command) {
    command.insert(command.end(), {"--format", "csv"});
    std::map<std::string, double> by_name;
    for (CsvRow& row : ParseCsv(Run(command).out)) {
      if (!row["value"].empty()) by_name[row["name"]] += std::stod(row["value"]);
    }
    return by_name;
  };
  EXPECT_EQ(sums({"metrics", "--from", "1990-01-01", "--to", "2010-01-01"})["failures"], 23'331);
  auto node = sums({"metrics", "2-1", "--from", "2002-01-01", "--to", "2005-01-01"});
  EXPECT_EQ(node["failures"], 110);
  EXPECT_NEAR(node["unscheduled_down_hours"], 461.65, 0.005);
  EXPECT_NEAR(node["mtbf_u"], 234.9305, 0.00005);
}

}  // namespace
}  // namespace fabtrack::e2e
