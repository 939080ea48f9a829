#include "clients/cli/output/amendments.h"

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/output/corrections.h"
#include "clients/cli/output/csv.h"
#include "clients/cli/output/json.h"
#include "clients/cli/output/states.h"
#include "clients/cli/output/table.h"
#include "clients/cli/output/times.h"
#include "clients/cli/support/audit.h"
#include "clients/cli/support/listing.h"
#include "clients/cli/support/plant_clock.h"
#include "core/base/status_macros.h"
#include "fabtrack/v1/history.pb.h"

namespace fabtrack::cli {
namespace {

// Writes a row for each original stay (a stretch of time in one state) that an amendment covers,
// and then one for each correction.
void WriteCsv(const v1::AuditListing& listing, const Context& context) {
  std::vector<CsvCell> more = {"original_start", "original_end", "original_code",
                               "original_reason"};
  for (const CsvCell& cell : CorrectionCsvHeader()) more.push_back(cell);
  WriteCsvRow(context.out(), AmendmentCsvHeader(), more);
  for (const v1::AuditRecord& record : listing.records()) {
    const auto change = AmendmentCsvRow(record.amendment());
    const std::string description = "sets " + DescribeChange(record.amendment());
    if (record.original().empty())
      WriteCsvRow(context.out(), change, {"", "", "", "", "amendment", description});
    for (const v1::StateInterval& stay : record.original()) {
      WriteCsvRow(context.out(), change,
                  {UtcTime(stay.start()), UtcTime(stay.end(), stay.has_end()), stay.code(),
                   stay.reason(), "amendment", description});
    }
  }
  for (const v1::Correction& correction : listing.corrections()) {
    more = {"", "", "", ""};
    for (const CsvCell& cell : CorrectionCsvRow(correction)) more.push_back(cell);
    WriteCsvRow(context.out(), AuditCsvRow(correction), more);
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

// Writes the amendments and corrections together, in the order in which they were made.
void WriteAuditTable(const v1::AuditListing& listing, absl::TimeZone zone, const Context& context) {
  if (listing.records().empty() && listing.corrections().empty())
    context.out() << "No amendments.\n";
  auto record = listing.records().begin();
  auto correction = listing.corrections().begin();
  for (int left = listing.records_size() + listing.corrections_size(); left > 0; --left) {
    if (correction == listing.corrections().end() ||
        (record != listing.records().end() && record->amendment().id() < correction->id())) {
      WriteRecord(*record++, zone, context);
    } else {
      DescribeCorrection(*correction++, zone, context.out());
    }
    if (left > 1) context.out() << '\n';
  }
}

absl::StatusOr<v1::AuditListing> ReadAuditListing(const Client& client,
                                                  const std::vector<std::string>& entities,
                                                  Doubts& doubts) {
  v1::ListCorrectionsRequest of_corrections;
  of_corrections.mutable_entities()->Add(entities.begin(), entities.end());
  ASSIGN_OR_RETURN(auto corrections, ListAllCorrections(client, of_corrections));
  v1::AuditListing listing;
  listing.set_revision(corrections.revision());
  listing.mutable_corrections()->Swap(corrections.mutable_corrections());

  v1::ListAmendmentsRequest of_amendments;
  *of_amendments.mutable_entities() = of_corrections.entities();
  auto amendments = ListAll<v1::ListAmendmentsResponse>(client, of_amendments, doubts);
  // An entity that a correction took away has no amendments, but the listing says what became of
  // it.
  if (absl::IsNotFound(amendments.status()) && entities.size() == 1 &&
      !listing.corrections().empty())
    return listing;
  RETURN_IF_ERROR(amendments.status());
  listing.set_revision(amendments->revision());
  listing.mutable_records()->Swap(amendments->mutable_records());
  return listing;
}

absl::Status Amendments(const Arguments& arguments, Context& context) {
  ASSIGN_OR_RETURN(const Client client, context.Connect());
  ASSIGN_OR_RETURN(const PlantClock clock, ReadPlantClock(client));
  Doubts doubts;
  ASSIGN_OR_RETURN(const v1::AuditListing listing,
                   ReadAuditListing(client, arguments.GetAll("ENTITY"), doubts));

  if (context.format() == Format::kJson) {
    RETURN_IF_ERROR(WriteJson(context.out(), listing));
  } else if (context.format() == Format::kCsv) {
    WriteCsv(listing, context);
  } else {
    WriteAuditTable(listing, clock.ZoneOrUtc(), context);
  }
  for (const v1::AuditRecord& record : listing.records()) {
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
      .summary = "The audit listing: amendments, retractions and changes to entities",
      .example = "fabtrack amendments CT1/A",
      .parameters = {{.name = "ENTITY", .help = "By default all", .repeated = true}},
      .run = Amendments,
  };
}

}  // namespace fabtrack::cli
