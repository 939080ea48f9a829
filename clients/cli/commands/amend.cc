// The commands `amend`, which corrects a past period, and `revoke`, which takes that or any other
// correction back.

#include <cstdint>
#include <string>

#include "absl/strings/numbers.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/run_correction.h"
#include "clients/cli/output/amendments.h"
#include "clients/cli/output/csv.h"
#include "clients/cli/output/effect.h"
#include "clients/cli/output/json.h"
#include "clients/cli/support/author.h"
#include "clients/cli/support/correction_options.h"
#include "clients/cli/support/old_daemon.h"
#include "clients/cli/support/time_options.h"
#include "core/base/status_macros.h"
#include "fabtrack/v1/history.pb.h"

namespace fabtrack::cli {
namespace {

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

absl::Status WriteRevocationDryRun(const v1::RevokeAmendmentResponse& response,
                                   const Context& context) {
  if (context.format() == Format::kJson) return WriteJson(context.out(), response);
  if (context.format() == Format::kCsv) {
    WriteCsvRow(context.out(), AmendmentCsvHeader(), EffectCsvHeader());
    WriteCsvRow(context.out(), AmendmentCsvRow(response.amendment()),
                EffectCsvRow(response.effect()));
    return absl::OkStatus();
  }
  WriteEffectTable(response.effect(), context);
  context.out() << "This was a dry run of revoking amendment " << response.amendment().id()
                << ": nothing was changed.\n";
  return absl::OkStatus();
}

absl::Status Revoke(const Arguments& arguments, Context& context) {
  int64_t id = 0;
  if (!absl::SimpleAtoi(arguments.Get("ID"), &id)) {
    return UsageError("ID must be a number that `fabtrack amendments` or `fabtrack imports` lists");
  }
  v1::RevokeAmendmentRequest of_amendment;
  of_amendment.set_id(id);
  RETURN_IF_ERROR(ParseCorrectionOptions(arguments, of_amendment));
  v1::RevokeCorrectionRequest of_correction;
  of_correction.set_id(id);
  RETURN_IF_ERROR(ParseCorrectionOptions(arguments, of_correction));

  ASSIGN_OR_RETURN(const Client client, context.Connect());
  ASSIGN_OR_RETURN(const PlantClock clock, ReadPlantClock(client));
  // A daemon that knows no corrections would pass over `validate_only`, and revoke in earnest.
  v1::ListCorrectionsRequest one_correction;
  one_correction.set_page_size(1);
  const absl::Status listed = client.Call<v1::ListCorrectionsResponse>(one_correction).status();
  if (of_amendment.validate_only()) RETURN_IF_ERROR(ExplainOldDaemon(listed));

  const auto response = client.Call<v1::RevokeAmendmentResponse>(of_amendment);
  if (absl::IsNotFound(response.status()) && !absl::IsUnimplemented(listed)) {
    return RunCorrection<v1::RevokeCorrectionResponse>(client, clock, of_correction, context);
  }
  RETURN_IF_ERROR(response.status());
  if (of_amendment.validate_only()) return WriteRevocationDryRun(*response, context);
  return WriteResult(*response, clock, context);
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
              {"--why", "TEXT", "The grounds, for the audit listing", /*required=*/true},
              AuthorParameter(),
          },
      .run = Amend,
  };
}

Command RevokeCommand() {
  return {
      .name = "revoke",
      .summary = "Take an amendment, a correction or an import back; it stays in the audit listing",
      .example = "fabtrack revoke 42 --why \"meant for another chamber\"",
      .parameters = WithCorrectionOptions({
          {.name = "ID",
           .help = "Its number in `fabtrack amendments` or `fabtrack imports`",
           .required = true,
           .field = "id"},
      }),
      .run = Revoke,
  };
}

}  // namespace fabtrack::cli
