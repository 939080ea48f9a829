#include <optional>

#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/run_job.h"
#include "clients/cli/output/emit.h"
#include "clients/cli/output/schedule_result.h"
#include "clients/cli/support/report_options.h"
#include "core/base/status_macros.h"
#include "proto/yaml/reader.h"

namespace fabtrack::cli {
namespace {

absl::Status ScheduleFile(const Arguments& arguments, Context& context) {
  ASSIGN_OR_RETURN(const std::optional<double> seconds, ParseNumber(arguments, "--seconds"));
  ASSIGN_OR_RETURN(const int64_t steps, ParseWhole(arguments, "--steps"));
  if (seconds && steps != 0) return UsageError("give either --seconds or --steps");
  v1::Work work;
  v1::ScheduleJob& job = *work.mutable_schedule();
  ASSIGN_OR_RETURN(const YamlSource source, ReadYamlFile(arguments.Get("FILE"), job));
  if (seconds) job.set_seconds(*seconds);
  if (steps != 0) job.set_steps(steps);
  ASSIGN_OR_RETURN(const int64_t seed, ParseSeed(arguments, job.seed()));
  job.set_seed(seed);
  StopSignal stop;
  ASSIGN_OR_RETURN(const Client client, context.ConnectOrStandAlone());
  return source.Locate(RunJobAndWrite(client, work, arguments, context, stop));
}

absl::Status ShowScheduleResult(const v1::Result& result, const Context& context) {
  const v1::ScheduleResult& schedule = result.schedule();
  WarnOf(OverdueWarnings(schedule), context);
  return Emit(context, schedule, schedule.tasks(),
              [&] { WriteScheduleResult(schedule, context.out(), context.colour()); });
}

}  // namespace

Command ScheduleCommand() {
  return {
      .name = "schedule",
      .summary = "Find when to start each PM of a file, so that the least work waits",
      .example = "fabtrack schedule week.yaml --seconds 30",
      .parameters = {{.name = "FILE",
                      .help = "The crews, tool sets and PMs, in YAML",
                      .required = true},
                     {.name = "--seconds",
                      .value_name = "N",
                      .help = "The most time to search for (10)",
                      .field = "seconds"},
                     {.name = "--steps",
                      .value_name = "N",
                      .help = "Limit the search by steps instead, which makes it repeatable",
                      .field = "steps"},
                     {"--seed", "N", "With --steps, the same seed gives the same result"},
                     NoWaitParameter()},
      .run = ScheduleFile,
      .job_outputs = {{"schedule", ShowScheduleResult}},
  };
}

}  // namespace fabtrack::cli
