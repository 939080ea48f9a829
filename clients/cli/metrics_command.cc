#include <string>

#include "absl/strings/numbers.h"
#include "clients/cli/commands.h"
#include "clients/cli/listing.h"
#include "clients/cli/output/json.h"
#include "clients/cli/output/report_csv.h"
#include "clients/cli/output/report_table.h"
#include "clients/cli/time_options.h"
#include "core/base/status_macros.h"
#include "fabtrack/v1/metrics.pb.h"

namespace fabtrack::cli {
namespace {

absl::StatusOr<double> ParseConfidence(const std::string& text) {
  double confidence = 0;
  if (absl::SimpleAtod(text, &confidence) && confidence >= 0.5 && confidence < 1) return confidence;
  return UsageError("--confidence must be from 0.5 to below 1, such as 0.95");
}

absl::Status Metrics(const Arguments& arguments, Context& context) {
  v1::ListReportsRequest request;
  request.set_page_size(kLargestPage);
  for (const std::string& entity : arguments.GetAll("ENTITY")) request.add_entities(entity);
  if (arguments.Has("--confidence")) {
    ASSIGN_OR_RETURN(const double confidence, ParseConfidence(arguments.Get("--confidence")));
    request.set_confidence(confidence);
  }
  ASSIGN_OR_RETURN(const PeriodOptions period, PeriodOptions::Parse(arguments));
  ASSIGN_OR_RETURN(const Client client, context.Connect());
  ASSIGN_OR_RETURN(const PlantClock clock, ReadPlantClock(client));
  ASSIGN_OR_RETURN(*request.mutable_period(), period.Resolve(clock, context));
  Doubts doubts;
  ASSIGN_OR_RETURN(const auto response, ListAll<v1::ListReportsResponse>(client, request, doubts));

  switch (context.format()) {
    case Format::kJson:
      RETURN_IF_ERROR(WriteJson(context.out(), response));
      break;
    case Format::kCsv:
      WriteReportCsv(response, context.out());
      break;
    case Format::kTable:
      WriteReportTable(response, clock.ZoneOrUtc(), context.out(), context.colour());
      break;
  }
  for (const v1::Report& report : response.reports()) {
    for (const v1::Warning& warning : report.warnings()) doubts.Add(warning, report.entity());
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
          "fabtrack metrics CT1 --from 2024-01-01 --to 2024-04-01 --confidence 0.95",
      .parameters = PeriodOptions::After({
          {.name = "ENTITY", .help = "By default all", .repeated = true},
          {"--confidence", "C", "The one-sided confidence of each bound; by default 0.9"},
      }),
      .run = Metrics,
  };
}

}  // namespace fabtrack::cli
