#include <filesystem>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "fabtrack/v1/import_map.pb.h"
#include "gmock/gmock.h"
#include "google/protobuf/util/json_util.h"
#include "gtest/gtest.h"
#include "tests/e2e/programs.h"

namespace fabtrack::e2e {
namespace {

using testing::AllOf;
using testing::ContainsRegex;
using testing::ElementsAre;
using testing::HasSubstr;

// In the 240 hours from 1 to 11 March, SAW1 is down for 10 + 2 and SAW2 for 6.
constexpr const char* kTenDaysOfStops =
    "Machine,Start,Minutes,Reason\n"
    "SAW1,2025-03-02 08:00,600,Blade\n"
    "SAW2,2025-03-04 08:00,360,Spindle\n"
    "SAW1,2025-03-06 08:00,120,Chuck\n";

class ImportGuidanceTest : public testing::Test {
 protected:
  Outcome Run(std::vector<std::string> arguments, const std::string& input) const {
    arguments.insert(arguments.begin(), {"--db", database, "import", "-"});
    return RunFabtrack(arguments, input);
  }

  // Makes a dry run with the suggested map, once its questions are answered.
  std::string DryRunOfStops(const std::string& format) const {
    const std::string map = absl::StrReplaceAll(Run({"--suggest-map"}, kTenDaysOfStops).out,
                                                {{"\ntimezone:\n", "\ntimezone: Asia/Taipei\n"},
                                                 {"\ndefault_state:", "\ndefault_state: UDT"},
                                                 {"\nbetween:", "\nbetween: PRD"},
                                                 {"\n  from:", "\n  from: 2025-03-01"},
                                                 {"\n  to:", "\n  to: 2025-03-11"}});
    const Outcome outcome = Run(
        {"--map", folder.Write("map.yaml", map), "--dry-run", "--format", format}, kTenDaysOfStops);
    EXPECT_EQ(outcome.exit_code, 0) << outcome.err;
    return outcome.out;
  }

  ScratchFolder folder;
  const std::string database = folder.Path("fab.db");
};

TEST_F(ImportGuidanceTest, SuggestingAMapOpensNoDatabase) {
  const Outcome outcome = Run({"--suggest-map"}, kTenDaysOfStops);
  EXPECT_EQ(outcome.exit_code, 0) << outcome.err;
  EXPECT_THAT(outcome.out, HasSubstr("duration: \"Minutes\""));
  EXPECT_FALSE(std::filesystem::exists(database));
}

TEST_F(ImportGuidanceTest, SuggestingAMapTakesNoOptionThatWouldDoNothing) {
  EXPECT_EQ(Run({"--suggest-map", "--dry-run"}, kTenDaysOfStops).exit_code, 2);
  EXPECT_EQ(Run({"--suggest-map", "--format", "json"}, kTenDaysOfStops).exit_code, 2);
  EXPECT_EQ(Run({"other.csv", "--suggest-map"}, kTenDaysOfStops).exit_code, 2);
}

TEST_F(ImportGuidanceTest, ADryRunShowsRowsInTheirOwnZoneAndTheUptimeOfTheCoveredPeriod) {
  EXPECT_THAT(
      DryRunOfStops("table"),
      AllOf(ContainsRegex(
                "stdin:2 +SAW1 +UDT +2025-03-02 08:00:00 +2025-03-02 18:00:00 +10.00 +Blade"),
            ContainsRegex("SAW1 +- -> 2 +- -> 12.00 +- -> 0.00 +- -> 95.00"),
            ContainsRegex("SAW2 +- -> 1 +- -> 6.00 +- -> 0.00 +- -> 97.50"),
            ContainsRegex("All tools touched +0 -> 3 .* - -> 96.25")));
}

TEST_F(ImportGuidanceTest, ADryRunInCsvIsOneRow) {
  const std::vector<CsvRow> rows = ParseCsv(DryRunOfStops("csv"));
  ASSERT_EQ(rows.size(), 1);
  EXPECT_EQ(rows[0].at("failures_after"), "3");
  EXPECT_EQ(rows[0].at("operational_uptime_pct_before"), "");
  EXPECT_NEAR(std::stod(rows[0].at("operational_uptime_pct_after")), 96.25, 1e-9);
  EXPECT_EQ(rows[0].at("uptime_from"), "2025-02-28T16:00:00Z");
  EXPECT_THAT(rows[0].at("sample_rows"),
              HasSubstr("stdin:3 SAW2 UDT from 2025-03-04T00:00:00Z to 2025-03-04T06:00:00Z;"));
}

TEST_F(ImportGuidanceTest, ADryRunPicksTheFirstRowsTheLongestAndTheLast) {
  std::string file = "entity,start,end,state\n";
  for (int day = 9; day >= 1; --day) {
    absl::StrAppend(&file, "T", day, ",2025-03-0", day, "T00:00Z,2025-03-0", day, "T0",
                    day == 4 ? 9 : 1, ":00Z,UDT\n");
  }
  v1::ImportSummary summary;
  ASSERT_TRUE(google::protobuf::util::JsonStringToMessage(
                  Run({"--dry-run", "--format", "json"}, file).out, &summary)
                  .ok());
  std::vector<std::string> picked;
  for (const v1::SampleRow& row : summary.sample_rows())
    picked.push_back(row.place() + " " + row.event().entity());
  EXPECT_THAT(picked,
              ElementsAre("stdin:2 T9", "stdin:3 T8", "stdin:4 T7", "stdin:7 T4", "stdin:10 T1"));
  EXPECT_EQ(summary.effect().after().uptime_hours(), 0);
  EXPECT_EQ(summary.effect().after().operations_hours(), 8 + 9);
}

TEST_F(ImportGuidanceTest, ADryRunShowsAlarmsThatOverlapAsOneStop) {
  const std::string map = folder.Write(
      "map.yaml",
      "alarms: {key: reason, set: SET, clear: CLEAR}\ndefault_state: UDT\nbetween: PRD");
  const Outcome outcome = Run({"--map", map, "--dry-run", "--format", "csv"},
                              "time,entity,state,reason\n2025-03-03T08:00Z,A,SET,Fan\n"
                              "2025-03-03T09:00Z,A,SET,Lid\n2025-03-03T10:00Z,A,CLEAR,Fan\n"
                              "2025-03-03T11:00Z,A,CLEAR,Lid\n");
  EXPECT_EQ(ParseCsv(outcome.out).at(0).at("sample_rows"),
            "stdin:2 A UDT from 2025-03-03T08:00:00Z to 2025-03-03T11:00:00Z");
}

TEST_F(ImportGuidanceTest, UptimeBeforeAndAfterIsOfTheSamePeriodAndLeavesOutNonscheduledTime) {
  ASSERT_EQ(Run({}, "time,entity,state\n2025-01-01T00:00Z,A,PRD\n").exit_code, 0);
  const CsvRow row = ParseCsv(Run({"--dry-run", "--format", "csv"},
                                  "time,entity,state\n2025-03-01T00:00Z,A,SBY\n"
                                  "2025-03-01T03:00Z,A,SDT\n2025-03-01T04:00Z,A,NST\n"
                                  "2025-03-01T09:00Z,A,PRD\n")
                                  .out)
                         .at(0);
  EXPECT_EQ(row.at("operational_uptime_pct_before"), "100");
  EXPECT_EQ(row.at("operational_uptime_pct_after"), "75");
}

}  // namespace
}  // namespace fabtrack::e2e
