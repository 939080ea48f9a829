#include <optional>
#include <sstream>
#include <string>
#include <vector>

#include "clients/cli/output/csv.h"
#include "clients/cli/output/figures.h"
#include "clients/cli/output/reliability_tables.h"
#include "clients/cli/output/report_table.h"
#include "clients/cli/output/table.h"
#include "clients/cli/output/times.h"
#include "clients/cli/output/workbook_text.h"
#include "clients/cli/support/text.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "proto/support/timestamp.h"

namespace fabtrack::cli {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

std::string Csv(const std::vector<CsvCell>& cells) {
  std::ostringstream out;
  WriteCsvRow(out, cells);
  return out.str();
}

std::string Render(const Table& table, bool colour) {
  std::ostringstream out;
  table.Write(out, colour);
  return out.str();
}

v1::Estimate EstimateOf(double value) {
  v1::Estimate estimate;
  estimate.set_value(value);
  return estimate;
}

TEST(CsvOutput, QuotesWhatWouldSplitACell) {
  EXPECT_EQ(Csv({"a", "", "b,c", "say \"hi\"", "x\ny", "p;q"}),
            "a,,\"b,c\",\"say \"\"hi\"\"\",\"x\ny\",\"p;q\"\n");
}

TEST(CsvOutput, KeepsTextFromBecomingAFormula) {
  EXPECT_EQ(Csv({"=1+1", "+5 V", "-5 V", "@home", "a=b", -5}), "'=1+1,'+5 V,'-5 V,'@home,a=b,-5\n");
}

TEST(CsvOutput, WritesTheFewestDigitsThatLoseNothing) {
  using Number = std::optional<double>;
  EXPECT_EQ(Csv({Number(0.1), Number(1.0 / 3), Number(100000), Number(), int64_t{1} << 62}),
            "0.1,0.3333333333333333,100000,,4611686018427387904\n");
}

TEST(TerminalText, EscapesWhatWouldSteerTheTerminal) {
  EXPECT_EQ(Printable("\x1b[2J\r\n"), "\\x1b[2J\\r\\n");
  EXPECT_EQ(Printable("\xC2\x9B \xE2\x80\xA8 \xFF"), "\\xc2\\x9b \\xe2\\x80\\xa8 \\xff");
  EXPECT_EQ(Printable("蝕刻 \"é\" \\ שלום"), "蝕刻 \"é\" \\ שלום");
}

TEST(TableOutput, AlignsByWidthOnTheScreenAndDropsEmptyColumns) {
  Table table({{"Tool"}, {"Unused"}, {"h", Align::kRight}});
  table.AddRow({"蝕刻機", "", "1.5"});
  table.AddRow({"e\u0301", "", "12.5"});
  EXPECT_EQ(Render(table, false),
            "Tool       h\n"
            "蝕刻機   1.5\n"
            "e\u0301       12.5\n");
}

TEST(TableOutput, HasColoursOnlyWhenAsked) {
  Table table({{""}, {""}});
  table.AddRow({{"PRD", "32"}, "x"});
  EXPECT_EQ(Render(table, true), "\x1b[32mPRD\x1b[0m  x\n");
  EXPECT_EQ(Render(table, false), "PRD  x\n");
}

TEST(Figures, RoundingHidesNeitherDowntimeNorASmallNumber) {
  EXPECT_EQ(Rounded(234.9305), "234.93");
  EXPECT_EQ(Rounded(2.625), "2.63");
  EXPECT_EQ(Rounded(0), "0.00");
  EXPECT_EQ(Rounded(0.00139), "0.0014");
  EXPECT_EQ(Percentage(EstimateOf(99.999)), ">99.99");
  EXPECT_EQ(Percentage(EstimateOf(100)), "100.00");
}

TEST(Figures, SayNoFailuresOnlyIfThereWereNone) {
  v1::Quantities quantities;
  EXPECT_EQ(MeanPerFailure({}, quantities), "untracked");
  quantities.set_total_hours(10);
  EXPECT_EQ(MeanPerFailure({}, quantities), "no failures");
  quantities.set_failures(1);
  EXPECT_EQ(MeanPerFailure({}, quantities), "no such failures");
}

TEST(ReportTable, SaysWhenNoCyclesAreTracked) {
  v1::ListReportsResponse response;
  v1::Report& report = *response.add_reports();
  report.mutable_metrics()->mutable_mcbf_u()->set_value(0);
  std::ostringstream out;
  WriteReportTable(response, absl::UTCTimeZone(), out, /*colour=*/false);
  EXPECT_THAT(out.str(), testing::ContainsRegex(" MCBFu \\(cycles\\) +no cycles tracked"));
}

TEST(AnalysisTable, GivesTheStandardsVerdictOnlyWhereItDiffers) {
  const auto table_with = [](v1::Trend::Verdict standard) {
    v1::ListAnalysesResponse response;
    v1::Trend& trend = *response.add_analyses()->mutable_trend();
    trend.set_verdict(v1::Trend::VERDICT_NO_TREND);
    trend.set_p_value(0.054);
    trend.set_standard_verdict(standard);
    std::ostringstream out;
    WriteTable(response, {out, /*colour=*/false, absl::UTCTimeZone(), "h"});
    return out.str();
  };
  EXPECT_THAT(table_with(v1::Trend::VERDICT_GROWTH), HasSubstr("gives growth (improvement)"));
  EXPECT_THAT(table_with(v1::Trend::VERDICT_NO_TREND), Not(HasSubstr("standard")));
}

TEST(WorkbookCell, IsValidUtf8AndFitsWhateverItWasGiven) {
  EXPECT_EQ(WorkbookText("pump \uFFFF \xff\xe2\x80 校正"), "pump _xFFFF_ \uFFFD\uFFFD\uFFFD 校正");
  EXPECT_EQ(WorkbookText(std::string("a\0b", 3)), "a_x0000_b");
  const std::string cut = WorkbookText(std::string(10'000, '\x01'));
  EXPECT_LE(cut.size(), 32'767);
  EXPECT_THAT(cut, testing::EndsWith("_x0001_..."));
}

TEST(TimesOutput, TellsTheTwoPassesOfARepeatedHourApart) {
  absl::TimeZone berlin;
  ASSERT_TRUE(absl::LoadTimeZone("Europe/Berlin", &berlin));
  const auto at_utc_hour = [&](int hour) {
    const absl::CivilMinute civil(2024, 10, 27, hour, 30);
    return LocalTime(ToTimestamp(absl::FromCivil(civil, absl::UTCTimeZone())), berlin);
  };
  EXPECT_EQ(at_utc_hour(0), "2024-10-27 02:30:00+02:00");
  EXPECT_EQ(at_utc_hour(1), "2024-10-27 02:30:00+01:00");
  EXPECT_EQ(at_utc_hour(2), "2024-10-27 03:30:00");
}

TEST(TimesOutput, GivesDurationsInTwoUnits) {
  EXPECT_EQ(Elapsed(absl::Milliseconds(20)), "<1s");
  EXPECT_EQ(Elapsed(absl::Seconds(65)), "1m 05s");
  EXPECT_EQ(Elapsed(absl::Minutes(185)), "3h 05m");
  EXPECT_EQ(Elapsed(absl::Hours(49)), "2d 01h");
}

}  // namespace
}  // namespace fabtrack::cli
