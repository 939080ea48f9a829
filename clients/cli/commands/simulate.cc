#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/run_job.h"
#include "clients/cli/output/emit.h"
#include "clients/cli/output/planning.h"
#include "clients/cli/support/report_options.h"
#include "core/base/status_macros.h"
#include "proto/yaml/reader.h"

namespace fabtrack::cli {
namespace {

absl::Status SimulateLine(const Arguments& arguments, Context& context) {
  ASSIGN_OR_RETURN(const int64_t replications, ParseWhole(arguments, "--replications", INT32_MAX));
  v1::Work work;
  v1::LineJob& job = *work.mutable_line();
  ASSIGN_OR_RETURN(const YamlSource source, ReadYamlFile(arguments.Get("FILE"), job));
  if (replications != 0) job.set_replications(static_cast<int32_t>(replications));
  ASSIGN_OR_RETURN(const int64_t seed, ParseSeed(arguments, job.seed()));
  job.set_seed(seed);
  StopSignal stop;
  ASSIGN_OR_RETURN(const Client client, context.ConnectOrStandAlone());
  return source.Locate(RunJobAndWrite(client, work, arguments, context, stop));
}

absl::Status ShowLineResult(const v1::Result& result, const Context& context) {
  return Emit(context, result.line(), result.line().policies(),
              [&] { WriteLineResult(result.line(), context.out(), context.colour()); });
}

}  // namespace

Command SimulateCommand() {
  return {
      .name = "simulate",
      .summary = "Compare policies of releasing PMs on a simulated line",
      .example = "fabtrack simulate line.yaml --replications 1000",
      .parameters = {{.name = "FILE",
                      .help = "The line and its policies, in YAML",
                      .required = true},
                     {"--replications", "N", "The runs of each policy (500)"},
                     SeedParameter(),
                     NoWaitParameter()},
      .run = SimulateLine,
      .job_outputs = {{"line", ShowLineResult}},
  };
}

}  // namespace fabtrack::cli
