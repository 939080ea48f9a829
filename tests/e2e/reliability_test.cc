// The reliability commands on the standard's example of growth, as tracked history.

#include <gmock/gmock.h>

#include "absl/strings/str_cat.h"
#include "absl/time/time.h"
#include "tests/e2e/programs.h"
#include "tests/e2e/zip_member.h"

namespace fabtrack::e2e {
namespace {

using testing::HasSubstr;
using testing::Not;

constexpr const char* kFormula = "=HYPERLINK(A1)";

class ReliabilityCommandsTest : public testing::Test {
 protected:
  // Each failure takes 2 h and is followed by 1 h of standby, neither of which is exposure.
  void SetUp() override {
    std::string csv = "time,entity,state,reason\n";
    const auto add = [&](int hour, const char* state, const char* reason = "") {
      const absl::Time time = absl::FromUnixSeconds(1'704'067'200) + absl::Hours(hour);
      absl::StrAppend(&csv, absl::FormatTime(time, absl::UTCTimeZone()), ",T,", state, ",", reason,
                      "\n");
    };
    add(0, "PRD");
    int idle = 0;
    for (const int productive : {18, 20, 35, 41, 67, 180, 252, 287, 390, 410, 511}) {
      add(productive + idle, "5300", kFormula);
      add(productive + idle + 2, "SBY");
      add(productive + (idle += 3), "PRD");
    }
    add(550 + idle, "NST");
    ASSERT_EQ(
        RunFabtrack({"--db", folder_.Path("fab.db"), "import", folder_.Write("events.csv", csv)})
            .exit_code,
        0);
  }

  std::string Run(std::vector<std::string> arguments) const {
    arguments.insert(arguments.end(), {"--db", folder_.Path("fab.db"), "--from", "2024-01-01",
                                       "--to", "2024-02-01"});
    const Outcome outcome = RunFabtrack(arguments);
    EXPECT_EQ(outcome.exit_code, 0) << outcome.err;
    return outcome.out;
  }

  ScratchFolder folder_;
};

TEST_F(ReliabilityCommandsTest, GiveTheStandardsFiguresInEveryFormat) {
  const CsvRow row = ParseCsv(Run({"reliability", "T", "--format", "csv"})).at(0);
  EXPECT_EQ(row.at("reversals"), "40");
  EXPECT_NEAR(std::stod(row.at("slope")), 0.4269, 0.00005);
  EXPECT_NEAR(std::stod(row.at("mtbf")), 87.24, 0.005);
  EXPECT_THAT(Run({"reliability", "T", "--format", "json"}),
              HasSubstr("\n \"trend\": {\n  \"reversals\": 40,"));
  EXPECT_THAT(Run({"reliability", "T"}), HasSubstr("T: Reliability is improving"));
  EXPECT_EQ(
      ParseCsv(Run({"reliability", "--duane", "--format", "csv"})).at(1).at("cumulative_mtbf"),
      "10");
  EXPECT_THAT(Run({"failures", "--summary", "--format", "csv"}), HasSubstr("repair_hours,22\n"));
  EXPECT_THAT(Run({"metrics", "T", "--by", "week"}), HasSubstr("2024-W05"));
}

TEST_F(ReliabilityCommandsTest, QualifySaysShownNotYetOrFailed) {
  EXPECT_THAT(Run({"qualify", "T", "--mtbf", "30", "--failures", "11"}),
              HasSubstr("Result: shown"));
  EXPECT_THAT(Run({"qualify", "T", "--mtbf", "40", "--failures", "11"}),
              HasSubstr("Result: not yet"));
  EXPECT_THAT(Run({"qualify", "T", "--mtbf", "40", "--failures", "10"}),
              HasSubstr("Result: failed"));
  EXPECT_THAT(RunFabtrack({"--db", folder_.Path("fab.db"), "qualify", "--mtbf", "400", "--failures",
                           "4", "--confidence", "0.8"})
                  .out,
              HasSubstr("needs 2688."));
}

TEST_F(ReliabilityCommandsTest, AReasonThatLooksLikeAFormulaStaysText) {
  const std::string guarded = std::string("'") + kFormula;
  EXPECT_EQ(ParseCsv(Run({"failures", "--format", "csv"})).at(10).at("reason"), guarded);
  EXPECT_EQ(ParseCsv(Run({"pareto", "--format", "csv"})).at(0).at("name"), guarded);

  const std::string workbook = folder_.Path("report.xlsx");
  Run({"report", "T", "--output", workbook});
  EXPECT_THAT(ReadMember(workbook, "xl/sharedStrings.xml"),
              HasSubstr(absl::StrCat("<t>", kFormula, "</t>")));
  const std::string failures = ReadMember(workbook, "xl/worksheets/sheet4.xml");
  EXPECT_THAT(failures, HasSubstr("<v>45292.75</v>"));  // 2024-01-01 18:00
  EXPECT_THAT(failures, Not(HasSubstr("<f>")));
}

}  // namespace
}  // namespace fabtrack::e2e
