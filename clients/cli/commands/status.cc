#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/str_join.h"
#include "absl/strings/strip.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/output/csv.h"
#include "clients/cli/output/json.h"
#include "clients/cli/output/states.h"
#include "clients/cli/output/times.h"
#include "clients/cli/support/listing.h"
#include "clients/cli/support/plant_clock.h"
#include "core/base/status_macros.h"
#include "fabtrack/v1/history.pb.h"
#include "proto/support/timestamp.h"

namespace fabtrack::cli {
namespace {

void WriteCsv(const v1::ListStatusesResponse& response, const Context& context) {
  WriteCsvRow(context.out(), {"entity", "kind", "tool_set", "state", "code", "reason", "cause",
                              "since", "last_heard", "retire_time"});
  for (const v1::EntityStatus& status : response.statuses()) {
    const v1::StateInterval& stay = status.current();
    const std::string kind = absl::AsciiStrToLower(
        absl::StripPrefix(v1::EntityKind_Name(status.kind()), "ENTITY_KIND_"));
    WriteCsvRow(context.out(), {status.entity(), kind, status.tool_set(), StateName(stay.state()),
                                stay.code(), stay.reason(), absl::StrJoin(stay.cause(), ";"),
                                UtcTime(status.state_since(), status.has_state_since()),
                                UtcTime(status.last_heard(), status.has_last_heard()),
                                UtcTime(status.retire_time(), status.has_retire_time())});
  }
}

absl::Status Status(const Arguments& arguments, Context& context) {
  v1::ListStatusesRequest request;
  request.set_page_size(kLargestPage);
  for (const std::string& entity : arguments.GetAll("ENTITY")) request.add_entities(entity);
  ASSIGN_OR_RETURN(const Client client, context.Connect());
  ASSIGN_OR_RETURN(const PlantClock clock, ReadPlantClock(client));
  Doubts doubts;
  ASSIGN_OR_RETURN(const auto response, ListAll<v1::ListStatusesResponse>(client, request, doubts));

  if (context.format() == Format::kJson) {
    RETURN_IF_ERROR(WriteJson(context.out(), response));
  } else if (context.format() == Format::kCsv) {
    WriteCsv(response, context);
  } else if (response.statuses().empty()) {
    context.out() << "No entities yet. Apply a plant or import events.\n";
  } else {
    WriteStatusTable(response.statuses(), ToAbslTime(response.now()), clock.ZoneOrUtc(),
                     context.out(), context.colour());
  }
  doubts.Write(context);
  return absl::OkStatus();
}

}  // namespace

Command StatusCommand() {
  return {
      .name = "status",
      .summary = "Show the state that entities are in now",
      .example = "fabtrack status CT1 CT1/A",
      .parameters = {{.name = "ENTITY", .help = "By default all", .repeated = true}},
      .run = Status,
  };
}

}  // namespace fabtrack::cli
