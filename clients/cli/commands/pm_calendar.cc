// The subcommands of `pm` that concern the calendar.

#include "clients/cli/output/pm_calendar.h"

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/output/emit.h"
#include "clients/cli/support/author.h"
#include "clients/cli/support/listing.h"
#include "clients/cli/support/plant_clock.h"
#include "clients/cli/support/text.h"
#include "clients/cli/support/time_options.h"
#include "fabtrack/v1/calendar.pb.h"
#include "proto/support/time_text.h"
#include "proto/support/timestamp.h"

namespace fabtrack::cli {
namespace {

Parameter PmEntitiesParameter() {
  return {.name = "ENTITY", .help = "By default all; a tool has its modules'", .repeated = true};
}

std::vector<Parameter> WithCalendarSelection(std::vector<Parameter> others) {
  others.push_back(PmEntitiesParameter());
  others.push_back({.name = "--next",
                    .value_name = "LENGTH",
                    .help = "How far ahead, such as 3d or 4w; by default 2w",
                    .field = "selection.next"});
  others.push_back({.name = "--crew",
                    .value_name = "NAME",
                    .help = "Only the PMs of this crew",
                    .field = "selection.crew"});
  return others;
}

absl::StatusOr<v1::CalendarSelection> ParseCalendarSelection(const Arguments& arguments) {
  v1::CalendarSelection selection;
  if (arguments.Has("--next")) {
    const std::optional<absl::Duration> next = ParseDuration(arguments.Get("--next"));
    if (!next) return UsageError("--next must be a length of time, such as 3d or 4w");
    selection.mutable_next()->set_seconds(absl::ToInt64Seconds(*next));
  }
  for (const std::string& entity : arguments.GetAll("ENTITY")) selection.add_entities(entity);
  selection.set_crew(arguments.Get("--crew"));
  return selection;
}

absl::Status WriteCalendarAsIcs(const v1::CalendarSelection& selection, Context& context) {
  v1::ExportCalendarRequest request;
  *request.mutable_selection() = selection;
  ASSIGN_OR_RETURN(const Client client, context.Connect());
  ASSIGN_OR_RETURN(const auto response, client.Call<v1::ExportCalendarResponse>(request));
  context.out() << response.icalendar();
  return absl::OkStatus();
}

absl::Status ShowPmCalendar(const Arguments& arguments, Context& context) {
  v1::ListPlannedPmsRequest request;
  request.set_page_size(kLargestPage);
  ASSIGN_OR_RETURN(*request.mutable_selection(), ParseCalendarSelection(arguments));
  if (arguments.Has("--ics")) {
    if (context.format() != Format::kTable) return UsageError("give --ics or --format, not both");
    return WriteCalendarAsIcs(request.selection(), context);
  }
  ASSIGN_OR_RETURN(const Client client, context.Connect());
  ASSIGN_OR_RETURN(const PlantClock clock, ReadPlantClock(client));
  Doubts doubts;
  ASSIGN_OR_RETURN(const auto list, ListAll<v1::ListPlannedPmsResponse>(client, request, doubts));
  RETURN_IF_ERROR(Emit(context, list, list.pms(),
                       [&] { WriteCalendarTable(list, clock.ZoneOrUtc(), context); }));
  for (const std::string& shortage : list.shortages()) {
    v1::Warning warning;
    warning.set_message(shortage);
    doubts.Add(warning);
  }
  doubts.Write(context);
  return absl::OkStatus();
}

template <class Response>
absl::Status EmitPinEffect(const Response& response, const PlantClock& clock,
                           const Context& context) {
  RETURN_IF_ERROR(Emit(context, response, std::array{response}, [&] {
    WritePinEffect(response.pm(), response.change(), clock.ZoneOrUtc(), context);
  }));
  WarnOf(response.change().shortages(), context);
  return absl::OkStatus();
}

absl::Status PinPlannedPm(const Arguments& arguments, Context& context) {
  ASSIGN_OR_RETURN(const TimeOption at, TimeOption::Parse(arguments, "--at"));
  v1::PinPmRequest request;
  request.set_id(arguments.Get("ID"));
  request.set_validate_only(arguments.Has("--dry-run"));
  ASSIGN_OR_RETURN(*request.mutable_planner(), Author(arguments));
  ASSIGN_OR_RETURN(const Client client, context.Connect());
  ASSIGN_OR_RETURN(const PlantClock clock, ReadPlantClock(client));
  ASSIGN_OR_RETURN(const absl::Time start, at.Resolve(clock, context));
  *request.mutable_start() = ToTimestamp(start);
  ASSIGN_OR_RETURN(const auto response, client.Call<v1::PinPmResponse>(request));
  RETURN_IF_ERROR(EmitPinEffect(response, clock, context));
  if (request.validate_only() && context.format() == Format::kTable) {
    context.out() << "This was a dry run, so nothing is pinned.\n";
  }
  return absl::OkStatus();
}

absl::Status UnpinPlannedPm(const Arguments& arguments, Context& context) {
  v1::UnpinPmRequest request;
  request.set_id(arguments.Get("ID"));
  ASSIGN_OR_RETURN(const Client client, context.Connect());
  ASSIGN_OR_RETURN(const PlantClock clock, ReadPlantClock(client));
  ASSIGN_OR_RETURN(const auto response, client.Call<v1::UnpinPmResponse>(request));
  return EmitPinEffect(response, clock, context);
}

absl::Status ShowPmCompliance(const Arguments& arguments, Context& context) {
  ASSIGN_OR_RETURN(const PeriodOptions period, PeriodOptions::Parse(arguments));
  v1::GetComplianceRequest request;
  for (const std::string& entity : arguments.GetAll("ENTITY")) request.add_entities(entity);
  ASSIGN_OR_RETURN(const Client client, context.Connect());
  ASSIGN_OR_RETURN(const PlantClock clock, ReadPlantClock(client));
  ASSIGN_OR_RETURN(*request.mutable_period(), period.Resolve(clock, context));
  ASSIGN_OR_RETURN(const auto response, client.Call<v1::GetComplianceResponse>(request));
  return Emit(context, response, response.classes(),
              [&] { WriteComplianceTable(response, context); });
}

absl::Status CreatePmFeed(const Arguments& arguments, Context& context) {
  v1::CreateCalendarFeedRequest request;
  request.mutable_feed()->set_name(arguments.Get("NAME"));
  ASSIGN_OR_RETURN(*request.mutable_feed()->mutable_selection(), ParseCalendarSelection(arguments));
  ASSIGN_OR_RETURN(const Client client, context.Connect());
  ASSIGN_OR_RETURN(const auto response, client.Call<v1::CreateCalendarFeedResponse>(request));
  return Emit(context, response, std::array{response}, [&] {
    context.out() << response.path() << '\n';
    context.err() << "Subscribe to this path at the dashboard's address. It is shown only now, and "
                     "whoever has it can read the feed.\n";
  });
}

absl::Status ListPmFeeds(const Arguments& /*arguments*/, Context& context) {
  ASSIGN_OR_RETURN(const Client client, context.Connect());
  ASSIGN_OR_RETURN(const PlantClock clock, ReadPlantClock(client));
  Doubts doubts;
  ASSIGN_OR_RETURN(const auto list, ListAll<v1::ListCalendarFeedsResponse>(
                                        client, v1::ListCalendarFeedsRequest(), doubts));
  RETURN_IF_ERROR(
      Emit(context, list, list.feeds(), [&] { WriteFeedTable(list, clock.ZoneOrUtc(), context); }));
  doubts.Write(context);
  return absl::OkStatus();
}

absl::Status RevokePmFeed(const Arguments& arguments, Context& context) {
  v1::RevokeCalendarFeedRequest request;
  request.set_name(arguments.Get("NAME"));
  ASSIGN_OR_RETURN(const Client client, context.Connect());
  ASSIGN_OR_RETURN(const auto response, client.Call<v1::RevokeCalendarFeedResponse>(request));
  return Emit(context, response, std::array{request}, [&] {
    context.out() << "The feed " << Printable(request.name()) << " is revoked.\n";
  });
}

Command PmFeedCommand() {
  const auto name = [](const char* field) {
    return Parameter{.name = "NAME", .help = "The feed's name", .required = true, .field = field};
  };
  return {.name = "feed",
          .summary = "List, make and revoke feeds for calendar programs to subscribe to",
          .example = "fabtrack pm feed\nfabtrack pm feed create etch --crew etch --next 4w",
          .run = ListPmFeeds,
          .subcommands = {{"create", "Make a feed, and print its path with its secret",
                           "fabtrack pm feed create etch --crew etch --next 4w",
                           WithCalendarSelection({name("feed.name")}), CreatePmFeed},
                          {"revoke",
                           "End a feed at once",
                           "fabtrack pm feed revoke etch",
                           {name("name")},
                           RevokePmFeed}}};
}

}  // namespace

std::vector<Command> PmCalendarCommands() {
  const Parameter id = {.name = "ID",
                        .help = "As `fabtrack pm calendar` or `fabtrack pm list` gives it",
                        .required = true,
                        .field = "id"};
  const Parameter ics = {.name = "--ics", .help = "Write an iCalendar file"};
  return {
      {"calendar", "List every PM that lies ahead, with its start and why",
       "fabtrack pm calendar --next 4w\nfabtrack pm calendar --crew etch --ics > etch.ics",
       WithCalendarSelection({ics}), ShowPmCalendar},
      {"pin",
       "Fix the start of a scheduled PM, and show what that costs",
       "fabtrack pm pin ETCH-01/A:wet-clean:8 --at \"2024-03-12 07:00\" --dry-run",
       {id,
        {.name = "--at",
         .value_name = "TIME",
         .help = "When it is to start",
         .required = true,
         .field = "start"},
        {.name = "--dry-run", .help = "Show the cost, but pin nothing"},
        AuthorParameter()},
       PinPlannedPm},
      {"unpin",
       "Leave the start of a pinned PM to the daemon again",
       "fabtrack pm unpin ETCH-01/A:wet-clean:8",
       {id},
       UnpinPlannedPm},
      {"compliance", "Count the PMs that were early, in their windows, late or skipped",
       "fabtrack pm compliance --last 13w", PeriodOptions::After({PmEntitiesParameter()}),
       ShowPmCompliance},
      PmFeedCommand(),
  };
}

}  // namespace fabtrack::cli
