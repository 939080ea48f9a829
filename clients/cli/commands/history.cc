#include <optional>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/output/csv.h"
#include "clients/cli/output/json.h"
#include "clients/cli/output/states.h"
#include "clients/cli/output/table.h"
#include "clients/cli/output/times.h"
#include "clients/cli/support/as_of.h"
#include "clients/cli/support/listing.h"
#include "clients/cli/support/time_options.h"
#include "core/base/status_macros.h"
#include "fabtrack/v1/history.pb.h"
#include "proto/support/timestamp.h"

namespace fabtrack::cli {
namespace {

// CSV is how years of history leave the database, so only one page is held at a time.
absl::Status StreamCsv(const Client& client, const v1::ListIntervalsRequest& request,
                       Doubts& doubts, const Context& context) {
  bool first_page = true;
  return ForEachPage<v1::ListIntervalsResponse>(client, request, [&](const auto& page) {
    if (std::exchange(first_page, false)) WriteCsvRow(context.out(), StayCsvHeader());
    for (const auto& stay : page.intervals()) WriteCsvRow(context.out(), StayCsvRow(stay));
    for (const v1::Warning& warning : page.warnings()) doubts.Add(warning);
    doubts.AddPage(page.revision());
    return context.Flush();
  });
}

void WriteTable(const v1::ListIntervalsResponse& response, absl::TimeZone zone,
                const Context& context) {
  if (response.intervals().empty()) {
    context.out() << "No tracked time in this period.\n";
    return;
  }
  Table table({{"Entity"},
               {absl::StrCat("Start (", zone.name(), ")")},
               {"End"},
               {"For", Align::kRight},
               {"State"},
               {"Details"}});
  for (const v1::StateInterval& stay : response.intervals()) {
    const absl::Time end = ToAbslTime(stay.has_end() ? stay.end() : response.now());
    table.AddRow({stay.entity(), LocalTime(stay.start(), zone),
                  stay.has_end() ? LocalTime(stay.end(), zone) : "still open",
                  Elapsed(end - ToAbslTime(stay.start())), StateCell(stay), Details(stay)});
  }
  table.Write(context.out(), context.colour());
}

absl::Status History(const Arguments& arguments, Context& context) {
  ASSIGN_OR_RETURN(const PeriodOptions period, PeriodOptions::Parse(arguments));
  ASSIGN_OR_RETURN(const AsOfOption as_of, AsOfOption::Parse(arguments));
  ASSIGN_OR_RETURN(const Client client, context.Connect());
  ASSIGN_OR_RETURN(PlantClock clock, ReadPlantClock(client));
  ASSIGN_OR_RETURN(const std::optional<v1::AsOf> point, as_of.Resolve(client, clock, context));
  v1::ListIntervalsRequest request;
  if (point) *request.mutable_as_of() = *point;
  request.set_page_size(kLargestPage);
  for (const std::string& entity : arguments.GetAll("ENTITY")) request.add_entities(entity);
  ASSIGN_OR_RETURN(*request.mutable_period(), period.Resolve(clock, context));
  // Leave the end to the daemon. The "now" that was read a moment ago is already past, and as an
  // end it would close the stays that are still open.
  if (period.ends_now()) request.mutable_period()->clear_to();

  Doubts doubts;
  if (context.format() == Format::kCsv) {
    RETURN_IF_ERROR(StreamCsv(client, request, doubts, context));
  } else {
    ASSIGN_OR_RETURN(const auto response,
                     ListAll<v1::ListIntervalsResponse>(client, request, doubts));
    if (context.format() == Format::kJson) {
      RETURN_IF_ERROR(WriteJson(context.out(), response));
    } else {
      WriteTable(response, clock.ZoneOrUtc(), context);
    }
  }
  doubts.Write(context);
  return absl::OkStatus();
}

}  // namespace

Command HistoryCommand() {
  return {
      .name = "history",
      .summary = "List the states of entities over a period",
      .example =
          "fabtrack history CT1 --last 7d\n"
          "fabtrack history CT1/A CT1/B --from 2024-03-04 --to 2024-03-05 --format csv",
      .parameters = PeriodOptions::After({{.name = "ENTITY",
                                           .help = "TOOL, TOOL/MODULE or TOOL/IPS",
                                           .required = true,
                                           .repeated = true},
                                          AsOfParameter()}),
      .run = History,
  };
}

}  // namespace fabtrack::cli
