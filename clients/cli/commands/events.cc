#include <string>
#include <utility>

#include "clients/cli/commands/commands.h"
#include "clients/cli/output/json.h"
#include "clients/cli/output/received_events.h"
#include "clients/cli/support/listing.h"
#include "clients/cli/support/old_daemon.h"
#include "clients/cli/support/time_options.h"
#include "core/base/status_macros.h"
#include "fabtrack/v1/history.pb.h"

namespace fabtrack::cli {
namespace {

// A long listing leaves as CSV, so only one page is held at a time.
absl::Status StreamEventsCsv(const Client& client, const v1::ListEventsRequest& request,
                             Doubts& doubts, const Context& context) {
  bool first_page = true;
  return ForEachPage<v1::ListEventsResponse>(client, request, [&](const auto& page) {
    if (std::exchange(first_page, false)) WriteCsvRow(context.out(), ReceivedEventCsvHeader());
    for (const auto& event : page.events()) WriteCsvRow(context.out(), ReceivedEventCsvRow(event));
    for (const v1::Warning& warning : page.warnings()) doubts.Add(warning);
    doubts.AddPage(page.revision());
    return context.Flush();
  });
}

absl::Status ShowEvents(const Client& client, const v1::ListEventsRequest& request,
                        absl::TimeZone zone, Doubts& doubts, const Context& context) {
  if (context.format() == Format::kCsv) return StreamEventsCsv(client, request, doubts, context);
  ASSIGN_OR_RETURN(const auto response, ListAll<v1::ListEventsResponse>(client, request, doubts));
  if (context.format() == Format::kJson) return WriteJson(context.out(), response);
  WriteReceivedEvents(response, zone, context);
  return absl::OkStatus();
}

absl::Status Events(const Arguments& arguments, Context& context) {
  ASSIGN_OR_RETURN(const PeriodOptions period, PeriodOptions::ParseOpenEnded(arguments));
  ASSIGN_OR_RETURN(const Client client, context.Connect());
  ASSIGN_OR_RETURN(const PlantClock clock, ReadPlantClock(client));
  v1::ListEventsRequest request;
  request.set_page_size(kLargestPage);
  request.set_in_force_only(arguments.Has("--in-force"));
  for (const std::string& entity : arguments.GetAll("ENTITY")) request.add_entities(entity);
  ASSIGN_OR_RETURN(*request.mutable_period(), period.Resolve(clock, context));
  Doubts doubts;
  RETURN_IF_ERROR(
      ExplainOldDaemon(ShowEvents(client, request, clock.ZoneOrUtc(), doubts, context)));
  doubts.Write(context);
  return absl::OkStatus();
}

}  // namespace

Command EventsCommand() {
  return {
      .name = "events",
      .summary = "List the raw events, each with its sender and what became of it",
      .example = "fabtrack events CT1/A --from 2024-03-04 --to 2024-03-05",
      .parameters = PeriodOptions::OpenEndedAfter({
          {.name = "ENTITY", .help = "By default all", .repeated = true},
          {"--in-force", "", "Leave out repeats, and events that are overruled or retracted"},
      }),
      .run = Events,
  };
}

}  // namespace fabtrack::cli
