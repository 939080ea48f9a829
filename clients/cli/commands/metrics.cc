#include <string>

#include "clients/cli/commands/commands.h"
#include "clients/cli/output/json.h"
#include "clients/cli/output/report_sheets.h"
#include "clients/cli/output/report_table.h"
#include "clients/cli/support/listing.h"
#include "clients/cli/support/report_options.h"
#include "core/base/status_macros.h"
#include "fabtrack/v1/metrics.pb.h"

namespace fabtrack::cli {
namespace {

absl::Status Metrics(const Arguments& arguments, Context& context) {
  v1::ListReportsRequest request;
  RETURN_IF_ERROR(ParseReportOptions(arguments, request));
  request.set_pool(arguments.Has("--pool"));
  ASSIGN_OR_RETURN(const Inquiry inquiry, OpenInquiry(arguments, context));
  inquiry.Aim(request);
  Doubts doubts;
  ASSIGN_OR_RETURN(const auto response,
                   ListAll<v1::ListReportsResponse>(inquiry.client, request, doubts));

  switch (context.format()) {
    case Format::kJson:
      RETURN_IF_ERROR(WriteJson(context.out(), response));
      break;
    case Format::kCsv:
      WriteReportCsv(response, context.out());
      break;
    case Format::kTable:
      WriteReportTable(response, inquiry.clock.ZoneOrUtc(), context.out(), context.colour());
      break;
  }
  for (const v1::Report& report : response.reports()) {
    for (const v1::Warning& warning : report.warnings()) {
      doubts.Add(warning,
                 report.entity() + (report.bucket().empty() ? "" : ", ") + report.bucket());
    }
  }
  doubts.Write(context);
  return absl::OkStatus();
}

}  // namespace

Command MetricsCommand() {
  return {
      .name = "metrics",
      .summary = "Report reliability, availability, maintainability and utilization",
      .example =
          "fabtrack metrics --last 13w\n"
          "fabtrack metrics --tool-set Etch --last 26w --rolling 13w\n"
          "fabtrack metrics CT1 --from 2024-01-01 --to 2024-04-01 --confidence 0.95",
      .parameters = WithScope({
          {"--pool", "", "Give one report from the entities' summed quantities"},
          BucketParameter(),
          RollingParameter(),
          ConfidenceParameter(),
      }),
      .run = Metrics,
  };
}

}  // namespace fabtrack::cli
