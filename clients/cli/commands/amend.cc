// The commands `amend`, which corrects a past period, and `revoke`, which takes a correction back.

#include <cstdint>
#include <string>

#include "absl/strings/numbers.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/output/amendments.h"
#include "clients/cli/output/csv.h"
#include "clients/cli/output/json.h"
#include "clients/cli/support/author.h"
#include "clients/cli/support/time_options.h"
#include "core/base/status_macros.h"
#include "fabtrack/v1/history.pb.h"

namespace fabtrack::cli {
namespace {

Parameter WhyParameter() {
  return {"--why", "TEXT", "The grounds, for the audit listing", /*required=*/true};
}

template <class Response>
absl::Status WriteResult(const Response& response, const PlantClock& clock,
                         const Context& context) {
  switch (context.format()) {
    case Format::kJson:
      return WriteJson(context.out(), response);
    case Format::kCsv:
      WriteCsvRow(context.out(), AmendmentCsvHeader());
      WriteCsvRow(context.out(), AmendmentCsvRow(response.amendment()));
      break;
    case Format::kTable:
      DescribeAmendment(response.amendment(), clock.ZoneOrUtc(), context.out());
      break;
  }
  return absl::OkStatus();
}

absl::Status Amend(const Arguments& arguments, Context& context) {
  if (!arguments.Has("--state") && !arguments.Has("--reason")) {
    return UsageError("give --state, --reason or both");
  }
  v1::CreateAmendmentRequest request;
  v1::Amendment& amendment = *request.mutable_amendment();
  amendment.set_entity(arguments.Get("ENTITY"));
  amendment.set_state(arguments.Get("--state"));
  if (arguments.Has("--reason")) amendment.set_reason(arguments.Get("--reason"));
  amendment.set_grounds(arguments.Get("--why"));
  ASSIGN_OR_RETURN(*amendment.mutable_author(), Author(arguments));
  ASSIGN_OR_RETURN(const PeriodOptions period, PeriodOptions::Parse(arguments));

  ASSIGN_OR_RETURN(const Client client, context.Connect());
  ASSIGN_OR_RETURN(const PlantClock clock, ReadPlantClock(client));
  ASSIGN_OR_RETURN(*amendment.mutable_period(), period.Resolve(clock, context));
  ASSIGN_OR_RETURN(const auto response, client.Call<v1::CreateAmendmentResponse>(request));
  return WriteResult(response, clock, context);
}

absl::Status Revoke(const Arguments& arguments, Context& context) {
  int64_t id = 0;
  if (!absl::SimpleAtoi(arguments.Get("ID"), &id)) {
    return UsageError("ID must be a number that `fabtrack amendments` lists");
  }
  v1::RevokeAmendmentRequest request;
  request.set_id(id);
  request.set_grounds(arguments.Get("--why"));
  ASSIGN_OR_RETURN(*request.mutable_author(), Author(arguments));

  ASSIGN_OR_RETURN(const Client client, context.Connect());
  ASSIGN_OR_RETURN(const PlantClock clock, ReadPlantClock(client));
  ASSIGN_OR_RETURN(const auto response, client.Call<v1::RevokeAmendmentResponse>(request));
  return WriteResult(response, clock, context);
}

}  // namespace

Command AmendCommand() {
  return {
      .name = "amend",
      .summary = "Correct the state or reason of a past period",
      .example =
          "fabtrack amend CT1/A --from \"2024-03-04 05:00\" --to \"2024-03-04 05:30\" \\\n"
          "  --state 5200 --why \"waited for the supplier's part\"",
      .parameters =
          {
              {.name = "ENTITY", .help = "TOOL, TOOL/MODULE or TOOL/IPS", .required = true},
              {"--from", "TIME", "The period's start", /*required=*/true},
              {"--to", "TIME", "The first instant after the period", /*required=*/true},
              {"--state", "STATE",
               "A code or a name. For a process set or cluster tool, only the substate of its "
               "downtime changes"},
              {"--reason", "TEXT", "The state's new reason"},
              WhyParameter(),
              AuthorParameter(),
          },
      .run = Amend,
  };
}

Command RevokeCommand() {
  return {
      .name = "revoke",
      .summary = "Take an amendment back; it stays in the audit listing",
      .example = "fabtrack revoke 42 --why \"meant for another chamber\"",
      .parameters =
          {
              {.name = "ID", .help = "The amendment's number", .required = true},
              WhyParameter(),
              AuthorParameter(),
          },
      .run = Revoke,
  };
}

}  // namespace fabtrack::cli
