#include "clients/cli/output/amendments.h"

#include <string>

#include "absl/strings/str_cat.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/output/csv.h"
#include "clients/cli/output/json.h"
#include "clients/cli/output/states.h"
#include "clients/cli/output/table.h"
#include "clients/cli/output/times.h"
#include "clients/cli/support/listing.h"
#include "clients/cli/support/plant_clock.h"
#include "core/base/status_macros.h"
#include "fabtrack/v1/history.pb.h"

namespace fabtrack::cli {
namespace {

// Writes a row for each original stay (a stretch of time in one state) that an amendment covers.
void WriteCsv(const v1::ListAmendmentsResponse& response, const Context& context) {
  WriteCsvRow(context.out(), AmendmentCsvHeader(),
              {"original_start", "original_end", "original_code", "original_reason"});
  for (const v1::AuditRecord& record : response.records()) {
    const auto change = AmendmentCsvRow(record.amendment());
    if (record.original().empty()) WriteCsvRow(context.out(), change, {"", "", "", ""});
    for (const v1::StateInterval& stay : record.original()) {
      WriteCsvRow(
          context.out(), change,
          {UtcTime(stay.start()), UtcTime(stay.end(), stay.has_end()), stay.code(), stay.reason()});
    }
  }
}

void WriteRecord(const v1::AuditRecord& record, absl::TimeZone zone, const Context& context) {
  const v1::Amendment& amendment = record.amendment();
  DescribeAmendment(amendment, zone, context.out());
  if (record.original().empty()) context.out() << "The period was untracked.\n";
  Table table({{"  Start"}, {"End"}, {"Original"}, {""}, {"Change"}});
  for (const v1::StateInterval& stay : record.original()) {
    table.AddRow({"  " + LocalTime(stay.start(), zone),
                  LocalTime(stay.has_end() ? stay.end() : amendment.period().to(), zone),
                  StateCell(stay), Details(stay),
                  amendment.has_revocation() ? "revoked" : DescribeChange(amendment)});
  }
  table.Write(context.out(), context.colour());
}

absl::Status Amendments(const Arguments& arguments, Context& context) {
  v1::ListAmendmentsRequest request;
  for (const std::string& entity : arguments.GetAll("ENTITY")) request.add_entities(entity);
  ASSIGN_OR_RETURN(const Client client, context.Connect());
  ASSIGN_OR_RETURN(const PlantClock clock, ReadPlantClock(client));
  Doubts doubts;
  ASSIGN_OR_RETURN(const auto response,
                   ListAll<v1::ListAmendmentsResponse>(client, request, doubts));

  if (context.format() == Format::kJson) {
    RETURN_IF_ERROR(WriteJson(context.out(), response));
  } else if (context.format() == Format::kCsv) {
    WriteCsv(response, context);
  } else if (response.records().empty()) {
    context.out() << "No amendments.\n";
  } else {
    for (int i = 0; i < response.records_size(); ++i) {
      if (i > 0) context.out() << '\n';
      WriteRecord(response.records(i), clock.ZoneOrUtc(), context);
    }
  }
  for (const v1::AuditRecord& record : response.records()) {
    if (!record.original_truncated()) continue;
    context.Warn(absl::StrCat("amendment ", record.amendment().id(), " covers more stays than the ",
                              record.original_size(), " that are listed"));
  }
  doubts.Write(context);
  return absl::OkStatus();
}

}  // namespace

Command AmendmentsCommand() {
  return {
      .name = "amendments",
      .summary = "List amendments, each beside the states that it covers",
      .example = "fabtrack amendments CT1/A",
      .parameters = {{.name = "ENTITY", .help = "By default all", .repeated = true}},
      .run = Amendments,
  };
}

}  // namespace fabtrack::cli
