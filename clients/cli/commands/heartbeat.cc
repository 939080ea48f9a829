#include "clients/cpp/heartbeat.h"

#include <array>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/output/emit.h"
#include "clients/cli/support/read_options.h"
#include "clients/cli/support/time_options.h"
#include "core/base/counted.h"
#include "core/base/status_macros.h"
#include "fabtrack/v1/ingest.pb.h"
#include "proto/support/time_text.h"

namespace fabtrack::cli {
namespace {

// Refuses all the heartbeats if one would be refused, or is for a name that may be mistyped.
absl::Status CheckHeartbeats(const Client& client, const v1::Batch& batch) {
  v1::CheckEventsRequest request;
  *request.mutable_events() = batch.events();
  ASSIGN_OR_RETURN(const auto response, client.Call<v1::CheckEventsResponse>(request));
  if (!response.refusals().empty()) {
    const v1::Refusal& refusal = response.refusals(0);
    return absl::InvalidArgumentError(
        absl::StrCat(batch.events(refusal.index()).entity(), ": ", refusal.reason()));
  }
  if (response.new_entities().empty()) return absl::OkStatus();
  return absl::NotFoundError(absl::StrCat("there is no entity \"", response.new_entities(0),
                                          "\"; `fabtrack status` lists them"));
}

absl::Status SendHeartbeats(const Arguments& arguments, Context& context) {
  ASSIGN_OR_RETURN(const TimeOption at, TimeOption::Parse(arguments, "--at"));
  ASSIGN_OR_RETURN(const Client client, context.Connect());
  // A host's token may not read the daemon's clock, so "now" is this machine's, as in a host's
  // events.
  PlantClock clock = {.now = absl::Now()};
  ASSIGN_OR_RETURN(clock.zone, PlantZone(client, {.limit = absl::ZeroDuration()}));
  ASSIGN_OR_RETURN(const absl::Time time, at.Resolve(clock, context));
  v1::SendBatchRequest request;
  v1::Batch& batch = *request.mutable_batch();
  for (const std::string& entity : arguments.GetAll("ENTITY"))
    *batch.add_events() = Heartbeat(entity, time);
  RETURN_IF_ERROR(CheckHeartbeats(client, batch));

  ASSIGN_OR_RETURN(const auto response, client.Call<v1::SendBatchResponse>(request));
  const v1::Ack& ack = response.ack();
  if (!ack.refusals().empty()) return absl::InvalidArgumentError(ack.refusals(0).reason());
  return Emit(context, response, std::array{ack}, [&] {
    if (ack.duplicate()) {
      context.out() << "Nothing was stored: the same was sent for " << FormatRfc3339(time)
                    << " before, and retracted. Revoke that retraction, or give another time.\n";
      return;
    }
    context.out() << "Stored " << Counted(ack.stored(), "heartbeat") << " for "
                  << FormatRfc3339(time) << " at revision " << ack.revision() << ".\n";
  });
}

}  // namespace

Command HeartbeatCommand() {
  return {
      .name = "heartbeat",
      .summary =
          "Say that all changes of some tools have been reported, though there were none lately",
      .example =
          "fabtrack heartbeat ETCH1 ETCH2\n"
          "fabtrack heartbeat OVEN1 --at 2024-04-01",
      .parameters =
          {
              {.name = "ENTITY",
               .help = "A tool, or any of its modules",
               .required = true,
               .repeated = true},
              {"--at", "TIME", "Up to when; by default now"},
          },
      .run = SendHeartbeats,
  };
}

}  // namespace fabtrack::cli
