#include <string>
#include <vector>

#include "absl/strings/match.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/report_audit.h"
#include "clients/cli/output/figures.h"
#include "clients/cli/output/reliability_sheets.h"
#include "clients/cli/output/report_sheets.h"
#include "clients/cli/output/workbook.h"
#include "clients/cli/support/listing.h"
#include "clients/cli/support/report_options.h"
#include "clients/cli/support/text.h"
#include "core/base/status_macros.h"
#include "proto/support/timestamp.h"

namespace fabtrack::cli {
namespace {

// The workbook's first sheet, which says what the report covers, when it was made, and any
// warnings.
Sheet AboutSheet(const Inquiry& inquiry, const v1::ListReportsResponse& whole,
                 const Doubts& doubts) {
  Sheet sheet = {"About", {"item", "value"}};
  const v1::Report& report = whole.reports(0);
  sheet.rows = {{"Subject", report.entity()},
                {"From", ToAbslTime(report.period().from())},
                {"To", ToAbslTime(report.period().to())},
                {"Time zone", inquiry.clock.ZoneOrUtc().name()},
                {"Made", inquiry.clock.now},
                {"Journal revision", whole.revision()},
                {"Bounds", ConfidenceNote(whole.confidence())},
                {"Failures", "Those that began in the period, each for its whole length."},
                {"Reliability", "In productive hours, with the failures during them."}};
  for (const std::string& member : report.members()) sheet.rows.push_back({"Pooled from", member});
  for (const std::string& line : doubts.Lines()) sheet.rows.push_back({"Warning", line});
  return sheet;
}

template <typename Response, typename Request>
absl::StatusOr<Response> List(const Inquiry& inquiry, Request request, Doubts& doubts) {
  *request.mutable_scope() = inquiry.scope;
  request.set_page_size(kLargestPage);
  return ListAll<Response>(inquiry.client, request, doubts);
}

absl::Status AddFailureSheets(const Inquiry& inquiry, double confidence, Doubts& doubts,
                              std::vector<Sheet>& sheets) {
  ASSIGN_OR_RETURN(const auto failures,
                   List<v1::ListFailuresResponse>(inquiry, v1::ListFailuresRequest(), doubts));
  sheets.push_back(SheetOf(failures));

  v1::SummarizeDowntimeRequest summarize;
  *summarize.mutable_scope() = inquiry.scope;
  ASSIGN_OR_RETURN(const auto downtime,
                   inquiry.client.Call<v1::SummarizeDowntimeResponse>(summarize));
  sheets.push_back(SheetOf(downtime));

  using Rank = v1::RankCausesRequest;
  for (const auto& [category, name] : {std::pair(Rank::CATEGORY_REASON, "By reason"),
                                       std::pair(Rank::CATEGORY_SUBSTATE, "By substate"),
                                       std::pair(Rank::CATEGORY_CULPRIT, "By culprit")}) {
    Rank rank;
    rank.set_category(category);
    ASSIGN_OR_RETURN(const auto causes, List<v1::RankCausesResponse>(inquiry, rank, doubts));
    sheets.emplace_back(SheetOf(causes)).name = name;
  }

  v1::ListAnalysesRequest analyse;
  analyse.set_confidence(confidence);
  ASSIGN_OR_RETURN(const auto analyses, List<v1::ListAnalysesResponse>(inquiry, analyse, doubts));
  sheets.push_back(SheetOf(analyses));
  sheets.push_back(DuaneSheet(analyses));
  return absl::OkStatus();
}

absl::Status Report(const Arguments& arguments, Context& context) {
  const std::string path = arguments.Get("--output");
  if (!absl::EndsWithIgnoreCase(path, ".xlsx")) return UsageError("--output must end in .xlsx");
  v1::ListReportsRequest over_time;
  RETURN_IF_ERROR(ParseReportOptions(arguments, over_time));
  ASSIGN_OR_RETURN(const Inquiry inquiry, OpenInquiry(arguments, context));
  inquiry.Aim(over_time);
  over_time.set_pool(inquiry.scope.entities_size() != 1);
  if (over_time.by() == v1::BUCKET_UNSPECIFIED) over_time.set_by(v1::BUCKET_WEEK);
  v1::ListReportsRequest as_one = over_time;
  as_one.clear_by();
  as_one.clear_rolling_weeks();

  Doubts doubts;
  ASSIGN_OR_RETURN(const auto whole,
                   ListAll<v1::ListReportsResponse>(inquiry.client, as_one, doubts));
  ASSIGN_OR_RETURN(const auto buckets,
                   ListAll<v1::ListReportsResponse>(inquiry.client, over_time, doubts));
  for (const v1::Warning& warning : whole.reports(0).warnings()) doubts.Add(warning);
  std::vector<Sheet> sheets = {FigureSheet(whole), BucketSheet(buckets)};
  RETURN_IF_ERROR(AddFailureSheets(inquiry, whole.confidence(), doubts, sheets));
  sheets.insert(sheets.begin(), AboutSheet(inquiry, whole, doubts));
  RETURN_IF_ERROR(AddAudit(arguments, inquiry, whole, sheets));
  RETURN_IF_ERROR(WriteWorkbook(path, sheets, inquiry.clock.ZoneOrUtc()));
  context.err() << "Wrote " << Printable(path) << ".\n";
  doubts.Write(context);
  return absl::OkStatus();
}

}  // namespace

Command ReportCommand() {
  return {
      .name = "report",
      .summary = "Write metrics, failures, causes and trends into one workbook",
      .example = "fabtrack report --tool-set Etch --last 26w --rolling 13w --output etch.xlsx",
      .parameters = WithScope({
          {.name = "--output",
           .value_name = "FILE.xlsx",
           .help = "The workbook, which is replaced",
           .required = true},
          BucketParameter(),
          RollingParameter(),
          ConfidenceParameter(),
      }),
      .run = Report,
  };
}

}  // namespace fabtrack::cli
