
#include "absl/time/clock.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/output/follow.h"
#include "clients/cli/output/watch_news.h"
#include "clients/cli/support/plant_clock.h"
#include "clients/cli/support/stop_signal.h"
#include "core/base/status_macros.h"
#include "fabtrack/v1/history.pb.h"

namespace fabtrack::cli {
namespace {

absl::Status Watch(const Arguments& arguments, Context& context) {
  ASSIGN_OR_RETURN(const auto request, WatchRequestOf<v1::WatchRequest>(arguments, context));
  StopSignal stop;
  ASSIGN_OR_RETURN(const Client client, context.Connect());
  // A daemon that was never there is a mistake to report, not one to wait for.
  ASSIGN_OR_RETURN(const PlantClock clock, ReadPlantClock(client));
  const absl::Duration clock_lead = clock.now - absl::Now();
  if (context.format() == Format::kCsv) WriteNewsCsvHeader(context.out());
  return Follow<v1::WatchResponse>(
      client, request, context, stop, [&](const v1::WatchResponse& news) {
        if (context.format() == Format::kCsv) return WriteNewsCsv(news, context.out());
        WriteNewsLines(news, absl::Now() + clock_lead, clock.ZoneOrUtc(), context.out(),
                       context.colour());
      });
}

}  // namespace

Command WatchCommand() {
  return {
      .name = "watch",
      .summary = "Follow entities as they change, across restarts of the daemon",
      .example =
          "fabtrack watch CT1 CT1/A\n"
          "fabtrack watch --after-revision 1200 --format json",
      .parameters = WatchParameters(),
      .run = Watch,
  };
}

}  // namespace fabtrack::cli
