#include <string>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/support/report_options.h"
#include "clients/cli/support/stop_signal.h"
#include "clients/cpp/resending_stream.h"
#include "clients/demo_fab/simulated_fab.h"
#include "core/base/counted.h"
#include "core/base/status_macros.h"
#include "fabtrack/v1/history.pb.h"
#include "fabtrack/v1/ingest.pb.h"

namespace fabtrack::cli {
namespace {

absl::StatusOr<int> Number(const Arguments& arguments, const std::string& name, int fallback,
                           int limit) {
  ASSIGN_OR_RETURN(const int64_t number, ParseWhole(arguments, name, limit));
  return number == 0 ? fallback : static_cast<int>(number);
}

// The journal forgets nothing, so simulated events must never get into a real one by mistake.
absl::Status CheckIsEmpty(const Client& client) {
  v1::ListStatusesRequest request;
  request.set_page_size(1);
  ASSIGN_OR_RETURN(const auto response, client.Call<v1::ListStatusesResponse>(request));
  if (response.statuses().empty()) return absl::OkStatus();
  return absl::FailedPreconditionError(
      "the database already has entities; give the simulated fab an empty one, or pass --force");
}

absl::Status SendUntilNow(demo_fab::SimulatedFab& fab, StopSignal& stop, ResendingStream& stream) {
  constexpr int kBatchEvents = 5'000;
  const absl::Time now = absl::Now();
  v1::Batch batch;
  while (fab.next_time() <= now && !stop.Wait(absl::ZeroDuration())) {
    while (batch.events_size() < kBatchEvents && fab.next_time() <= now) {
      const demo_fab::Happening happening = fab.Next();
      fab.Describe(happening, *batch.add_events());
      if (v1::Reading reading; fab.Sense(happening, reading))
        *batch.add_readings() = std::move(reading);
    }
    RETURN_IF_ERROR(stream.Send(batch));
  }
  return stream.Flush();
}

absl::Status DemoFab(const Arguments& arguments, Context& context) {
  demo_fab::Options options;
  ASSIGN_OR_RETURN(options.tools, Number(arguments, "--tools", options.tools, 10'000));
  ASSIGN_OR_RETURN(options.seed, Number(arguments, "--seed", 1, 1'000'000'000));
  ASSIGN_OR_RETURN(const int weeks, Number(arguments, "--weeks", 13, 520));
  options.start = absl::Now() - (weeks * absl::Hours(7 * 24));
  demo_fab::SimulatedFab fab(options);

  StopSignal stop;
  ASSIGN_OR_RETURN(const Client client, context.Connect(IfMissing::kCreate));
  if (!arguments.Has("--force")) RETURN_IF_ERROR(CheckIsEmpty(client));
  v1::ApplyPlantRequest apply;
  *apply.mutable_plant() = fab.Plant();
  RETURN_IF_ERROR(client.Call<v1::ApplyPlantResponse>(apply).status());

  const Patience patience = {
      .tell = [&context](const std::string& news) { context.err() << news << '\n'; },
      .pause = [&stop](absl::Duration time) { return !stop.Wait(time); }};
  int64_t sent = 0;
  ResendingStream stream(client, patience, [&sent](const v1::Ack& ack) {
    sent += ack.stored();
    if (ack.refusals().empty()) return absl::OkStatus();
    return absl::FailedPreconditionError(ack.refusals(0).reason());
  });
  RETURN_IF_ERROR(SendUntilNow(fab, stop, stream));
  // The PM programs are applied last, or the scheduler would advise on a history that is still
  // arriving.
  *apply.mutable_plant() = fab.PmPrograms();
  RETURN_IF_ERROR(client.Call<v1::ApplyPlantResponse>(apply).status());
  context.err() << "Sent " << sent << " simulated events and readings of "
                << Counted(options.tools, "tool") << " over " << Counted(weeks, "week") << ".\n";
  while (arguments.Has("--live") && !stop.Wait(fab.next_time() - absl::Now())) {
    RETURN_IF_ERROR(SendUntilNow(fab, stop, stream));
  }
  return absl::OkStatus();
}

}  // namespace

Command DemoFabCommand() {
  return {
      .name = "demo-fab",
      .summary = "Fill a database with a simulated fab, to try things on",
      .example = "fabtrack --db trial.db demo-fab --tools 30 --weeks 26",
      .parameters =
          {
              {.name = "--tools", .value_name = "N", .help = "How many cluster tools (12)"},
              {.name = "--weeks", .value_name = "N", .help = "How much history, up to now (13)"},
              {.name = "--seed", .value_name = "N", .help = "Which random fab (1)"},
              {.name = "--live", .help = "Go on sending events as they happen, until stopped"},
              {.name = "--force", .help = "Send even though the database is not empty"},
          },
      .run = DemoFab,
  };
}

}  // namespace fabtrack::cli
