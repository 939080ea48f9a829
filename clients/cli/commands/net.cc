#include <algorithm>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/run_job.h"
#include "clients/cli/nets/net_file.h"
#include "clients/cli/output/emit.h"
#include "clients/cli/output/nets.h"
#include "clients/cli/support/report_options.h"
#include "core/base/status_macros.h"

namespace fabtrack::cli {
namespace {

absl::StatusOr<std::pair<std::string, std::string>> SplitAssignment(const char* option,
                                                                    const std::string& text) {
  std::pair<std::string, std::string> parts = absl::StrSplit(text, absl::MaxSplits('=', 1));
  absl::StripAsciiWhitespace(&parts.first);
  if (parts.first.empty() || parts.second.empty() || parts.second[0] == '=')
    return UsageError(absl::StrCat(option, " takes NAME=VALUE"));
  return parts;
}

absl::Status Adjust(const Arguments& arguments, v1::Net& net) {
  for (const std::string& text : arguments.GetAll("--set")) {
    ASSIGN_OR_RETURN(const auto setting, SplitAssignment("--set", text));
    if (!net.parameters().contains(setting.first)) {
      return absl::InvalidArgumentError(
          absl::StrCat("--set: the net has no parameter \"", setting.first, "\""));
    }
    (*net.mutable_parameters())[setting.first] = setting.second;
  }
  for (const std::string& text : arguments.GetAll("--measure")) {
    ASSIGN_OR_RETURN(const auto given, SplitAssignment("--measure", text));
    const auto same =
        std::ranges::find(*net.mutable_measures(), given.first, &v1::Net::Measure::name);
    v1::Net::Measure& measure = same == net.mutable_measures()->end() ? *net.add_measures() : *same;
    measure.set_name(given.first);
    measure.set_value(given.second);
  }
  for (const std::string& place : arguments.GetAll("--distribution")) {
    if (std::ranges::count(net.distributions(), place) == 0) net.add_distributions(place);
  }
  return absl::OkStatus();
}

absl::Status StudyNet(v1::NetJob::Method method, const Arguments& arguments, Context& context) {
  v1::Work work;
  v1::NetJob& job = *work.mutable_net();
  job.set_method(method);
  job.set_sweep(arguments.Has("--sweep"));
  ASSIGN_OR_RETURN(const int64_t max_states, ParseWhole(arguments, "--max-states", 20'000'000));
  ASSIGN_OR_RETURN(const auto confidence, ParseConfidence(arguments));
  ASSIGN_OR_RETURN(const auto error, ParseNumber(arguments, "--error"));
  if (error && (*error <= 0 || *error >= 1)) return UsageError("--error is a share, such as 0.05");
  ASSIGN_OR_RETURN(const int64_t seed, ParseSeed(arguments, 0));
  job.set_max_states(static_cast<int32_t>(max_states));
  job.set_confidence(confidence.value_or(0));
  job.set_relative_error(error.value_or(0));
  job.set_seed(seed);
  ASSIGN_OR_RETURN(const std::string bytes, ReadInputFile(arguments.Get("FILE")));
  std::vector<std::string> warnings;
  ASSIGN_OR_RETURN(const YamlSource source,
                   ReadNet(bytes, arguments.Get("FILE"), *job.mutable_net(), &warnings));
  WarnOf(warnings, context);
  RETURN_IF_ERROR(Adjust(arguments, *job.mutable_net()));
  StopSignal stop;
  ASSIGN_OR_RETURN(const Client client, context.ConnectOrStandAlone());
  return source.Locate(RunJobAndWrite(client, work, arguments, context, stop));
}

absl::Status ShowNetResult(const v1::Result& result, const Context& context) {
  WarnOf(result.net().notes(), context);
  if (context.format() == Format::kCsv && !result.net().points().empty()) {
    WriteSweepCsv(result.net(), context.out());
    return absl::OkStatus();
  }
  return Emit(context, result.net(), MeasuresAndShares(result.net()),
              [&] { WriteNetResult(result.net(), context.out(), context.colour()); });
}

}  // namespace

Command NetCommand() {
  const Parameter file = {.name = "FILE",
                          .help = "The net, in YAML, GreatSPN's PNPRO or PIPE's PNML",
                          .required = true};
  const Parameter set = {
      .name = "--set", .value_name = "NAME=VALUE", .help = "Change a parameter", .repeated = true};
  const Parameter measure = {.name = "--measure",
                             .value_name = "NAME=EXPRESSION",
                             .help = "Add a measure, or change one",
                             .repeated = true};
  const Parameter distribution = {
      .name = "--distribution",
      .value_name = "PLACE",
      .help = "Also give the share of time for each number of tokens in a place",
      .repeated = true};
  const Parameter sweep = {.name = "--sweep",
                           .help = "Try every configuration of the file's sweep"};
  return {
      .name = "net",
      .summary = "Study capacity with a stochastic Petri net",
      .example = "fabtrack net solve kanban.yaml --set N=4",
      .subcommands =
          {
              {"solve",
               "Work out the steady state numerically",
               "fabtrack net solve net.pnpro --measure 'busy=prob(queue > 0)' --distribution queue",
               {file,
                set,
                measure,
                distribution,
                sweep,
                {"--max-states", "N", "Where to give up (10,000,000)"},
                NoWaitParameter()},
               std::bind_front(StudyNet, v1::NetJob::METHOD_SOLVE)},
              {"simulate",
               "Estimate the steady state of any net",
               "fabtrack net simulate fab-area.yaml --sweep --error 0.05",
               {file,
                set,
                measure,
                distribution,
                sweep,
                {"--confidence", "C", "Of the two-sided intervals (0.95)"},
                {"--error", "SHARE", "Stop at this relative half-width (0.02)"},
                SeedParameter(),
                NoWaitParameter()},
               std::bind_front(StudyNet, v1::NetJob::METHOD_SIMULATE)},
              {"draw",
               "Write the unfolded net for Graphviz",
               "fabtrack net draw kanban.yaml | dot -Tsvg > kanban.svg",
               {file, set},
               std::bind_front(StudyNet, v1::NetJob::METHOD_DRAW)},
          },
      .job_outputs = {{"net", ShowNetResult}},
  };
}

}  // namespace fabtrack::cli
