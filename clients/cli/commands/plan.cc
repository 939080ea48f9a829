#include <cerrno>
#include <fstream>
#include <system_error>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/run_job.h"
#include "clients/cli/output/emit.h"
#include "clients/cli/output/planning.h"
#include "clients/cli/support/plant_clock.h"
#include "clients/cli/support/report_options.h"
#include "clients/cli/support/text.h"
#include "clients/cli/support/time_options.h"
#include "core/base/status_macros.h"
#include "fabtrack/v1/plant.pb.h"
#include "proto/yaml/reader.h"
#include "proto/yaml/writer.h"

namespace fabtrack::cli {
namespace {

// A plan file describes the load of one tool set at its top level, or of many under `tool_sets`.
struct PlanFile {
  // Adds the file and line to an error that names a field of the job.
  absl::Status Locate(const absl::Status& status) const {
    if (!is_one_load) return source.Locate(status);
    return source.Locate({status.code(), absl::StripPrefix(status.message(), "tool_sets[0].")});
  }

  YamlSource source;
  bool is_one_load = false;
};

absl::StatusOr<PlanFile> ReadPlanFile(const std::string& path, v1::PlanJob& job) {
  ASSIGN_OR_RETURN(const std::string bytes, ReadInputFile(path));
  const bool is_one_load = !HasTopKey(bytes, "tool_sets");
  ASSIGN_OR_RETURN(YamlSource source, is_one_load ? ReadYaml(bytes, path, *job.add_tool_sets())
                                                  : ReadYaml(bytes, path, job));
  return PlanFile{std::move(source), is_one_load};
}

absl::Status SaveText(const std::string& path, const std::string& text) {
  std::ofstream file(path);
  if (file << text << std::flush) return absl::OkStatus();
  return absl::FailedPreconditionError(
      absl::StrCat("cannot write ", path, ": ", std::generic_category().message(errno)));
}

absl::Status SaveInputs(const v1::PlanResult& result, const std::string& path) {
  v1::PlanJob job;
  std::string text;
  for (const v1::ToolSetPlan& set : result.tool_sets()) {
    if (set.has_load()) *job.add_tool_sets() = set.load();
    const std::string about = result.tool_sets_size() == 1 ? "" : Printable(set.name()) + ": ";
    for (const std::string& each : set.measured())
      absl::StrAppend(&text, "# ", about, "measured: ", Printable(each), "\n");
    for (const std::string& each : set.assumed())
      absl::StrAppend(&text, "# ", about, "assumed: ", Printable(each), "\n");
  }
  if (job.tool_sets().empty()) return absl::OkStatus();
  return SaveText(
      path, text + (job.tool_sets_size() == 1 ? WriteYaml(job.tool_sets(0)) : WriteYaml(job)));
}

absl::Status SavePrograms(const v1::PlanResult& result, const std::string& path) {
  v1::Plant plant;
  for (const v1::ToolSetPlan& set : result.tool_sets()) {
    if (set.has_pm_program()) *plant.add_pm_programs() = set.pm_program();
  }
  if (plant.pm_programs().empty()) {
    return absl::FailedPreconditionError(
        "there are no PM classes to write; they need an advised plan, and the tool set's `name`");
  }
  return SaveText(
      path, "# For `fabtrack apply`. Each PM does its share of the tasks.\n" + WriteYaml(plant));
}

absl::Status AimAtHistory(const Arguments& arguments, Context& context,
                          v1::PlanJob::History& history) {
  ASSIGN_OR_RETURN(const PeriodOptions period, PeriodOptions::Parse(arguments));
  ASSIGN_OR_RETURN(const Client client, context.Connect());
  ASSIGN_OR_RETURN(const PlantClock clock, ReadPlantClock(client));
  ASSIGN_OR_RETURN(*history.mutable_period(), period.Resolve(clock, context));
  for (const std::string& name : arguments.GetAll("--tool-set")) history.add_tool_sets(name);
  for (const std::string& name : arguments.GetAll("--module")) history.add_modules(name);
  return absl::OkStatus();
}

absl::Status PlanPms(const Arguments& arguments, Context& context) {
  const bool tracked = arguments.Has("--last") || arguments.Has("--from") ||
                       arguments.Has("--to") || arguments.Has("--tool-set") ||
                       arguments.Has("--module");
  if (tracked == arguments.Has("FILE"))
    return UsageError("give a plan file, or a period of history such as --last 13w");
  if (arguments.Has("--no-wait") &&
      (arguments.Has("--write-inputs") || arguments.Has("--write-pm-classes"))) {
    return UsageError("files are written from the result, so leave out --no-wait");
  }
  StopSignal stop;
  v1::Work work;
  v1::PlanJob& job = *work.mutable_plan();
  PlanFile file;
  if (tracked) {
    RETURN_IF_ERROR(AimAtHistory(arguments, context, *job.mutable_history()));
  } else {
    ASSIGN_OR_RETURN(file, ReadPlanFile(arguments.Get("FILE"), job));
  }
  if (arguments.Has("--check")) job.set_check(true);
  ASSIGN_OR_RETURN(const int64_t seed, ParseSeed(arguments, job.seed()));
  job.set_seed(seed);
  ASSIGN_OR_RETURN(const Client client,
                   tracked ? context.Connect() : context.ConnectOrStandAlone());
  const absl::StatusOr<v1::Result> result = RunJob(client, work, arguments, context, stop);
  if (!result.ok() || arguments.Has("--no-wait")) return file.Locate(result.status());

  if (arguments.Has("--write-inputs"))
    RETURN_IF_ERROR(SaveInputs(result->plan(), arguments.Get("--write-inputs")));
  RETURN_IF_ERROR(file.Locate(WriteJobResult(*result, context)));
  return arguments.Has("--write-pm-classes")
             ? SavePrograms(result->plan(), arguments.Get("--write-pm-classes"))
             : absl::OkStatus();
}

// One tool set is written alone. It is a failure if none has a plan.
absl::Status ShowPlanResult(const v1::Result& found, const Context& context) {
  const v1::PlanResult& result = found.plan();
  const bool alone = result.tool_sets_size() == 1;
  bool any = false;
  for (const v1::ToolSetPlan& set : result.tool_sets()) {
    any |= set.has_optimal();
    for (const std::string& note : set.notes())
      context.Warn(alone ? note : absl::StrCat(set.name(), ": ", note));
    if (!alone && !set.has_optimal()) context.Warn(absl::StrCat(set.name(), ": ", set.error()));
  }
  if (any || context.format() == Format::kTable) {
    const google::protobuf::Message& whole = result;
    RETURN_IF_ERROR(Emit(context, alone ? result.tool_sets(0) : whole, result.tool_sets(),
                         [&] { WritePlans(result, context.out(), context.colour()); }));
  }
  if (any) return absl::OkStatus();
  return absl::FailedPreconditionError(alone ? result.tool_sets(0).error()
                                             : "no tool set has a plan");
}

}  // namespace

Command PlanCommand() {
  return {
      .name = "plan",
      .summary = "Advise how to split PMs so that tool sets have their shortest cycle time",
      .example =
          "fabtrack plan etch.yaml --write-pm-classes classes.yaml\n"
          "fabtrack plan --tool-set Etch --last 13w --write-inputs etch.yaml",
      .parameters = PeriodOptions::After({
          {.name = "FILE", .help = "The load of one tool set or of many, in YAML"},
          {.name = "--tool-set",
           .value_name = "NAME",
           .help = "Or measure this one's from its history; by default all",
           .repeated = true},
          {.name = "--module",
           .value_name = "NAME",
           .help = "Take these modules of each tool as the servers",
           .repeated = true},
          {.name = "--check", .help = "Also simulate the formula's optimum, and its assumptions"},
          SeedParameter(),
          {"--write-inputs", "FILE", "Save the loads as a plan file to edit"},
          {"--write-pm-classes", "FILE",
           "Save the advised plan as PM programs, for `fabtrack apply`"},
          NoWaitParameter(),
      }),
      .run = PlanPms,
      .job_outputs = {{"plan", ShowPlanResult}},
  };
}

}  // namespace fabtrack::cli
