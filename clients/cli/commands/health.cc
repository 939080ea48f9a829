#include "clients/cli/output/health.h"

#include <array>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/run_job.h"
#include "clients/cli/output/csv.h"
#include "clients/cli/output/emit.h"
#include "clients/cli/output/health_model.h"
#include "clients/cli/output/table.h"
#include "clients/cli/output/times.h"
#include "clients/cli/support/choice.h"
#include "clients/cli/support/listing.h"
#include "clients/cli/support/plant_clock.h"
#include "clients/cli/support/read_options.h"
#include "clients/cli/support/report_options.h"
#include "clients/cli/support/time_options.h"
#include "import/lives_file.h"
#include "proto/support/time_text.h"
#include "proto/support/timestamp.h"

namespace fabtrack::cli {
namespace {

constexpr auto kCostRuleWords = MakeEnumTable<std::string_view, v1::CostRule>({
    {"cycle", v1::COST_RULE_CYCLE},
    {"remaining", v1::COST_RULE_REMAINING},
});

constexpr auto kMethodWords = MakeEnumTable<std::string_view, v1::HealthMethod>({
    {"wear", v1::HEALTH_METHOD_WEAR},
    {"chain", v1::HEALTH_METHOD_CHAIN},
    {"fixed_age", v1::HEALTH_METHOD_FIXED_AGE},
});

absl::Status ShowOne(const Arguments& arguments, const Client& client, const PlantClock& clock,
                     const Context& context) {
  const std::optional<absl::Duration> horizon = ParseDuration(arguments.Get("--horizon", "24h"));
  if (!horizon) return UsageError("--horizon must be a length of time, such as 24h");
  if (*horizon == absl::ZeroDuration())
    context.Warn("a --horizon of 0 stands for the default, 24h");
  v1::GetPrognosisRequest request;
  request.set_entity(arguments.Get("ENTITY"));
  request.set_horizon_hours(absl::ToDoubleHours(*horizon));
  if (arguments.Has("--before")) {
    ASSIGN_OR_RETURN(const TimeOption option, TimeOption::Parse(arguments, "--before"));
    ASSIGN_OR_RETURN(const absl::Time before, option.Resolve(clock, context));
    *request.mutable_before() = ToTimestamp(before);
  }
  const absl::TimeZone zone = clock.ZoneOrUtc();
  ASSIGN_OR_RETURN(const auto response, client.Call<v1::GetPrognosisResponse>(request));
  const auto table = [&] { WritePrognosis(response, zone, context.out(), context.colour()); };
  RETURN_IF_ERROR(arguments.Has("--curve")
                      ? Emit(context, response, response.prognosis().curve(), table)
                      : Emit(context, response, std::array{response.health()}, table));
  WarnOf(response.health().notes(), context);
  return absl::OkStatus();
}

absl::Status ShowHealth(const Arguments& arguments, Context& context) {
  const std::vector<std::string> entities = arguments.GetAll("ENTITY");
  if (entities.size() != 1 &&
      (arguments.Has("--curve") || arguments.Has("--horizon") || arguments.Has("--before"))) {
    return UsageError("--curve, --horizon and --before are for one entity");
  }
  if (arguments.Has("--curve") && context.format() != Format::kCsv) {
    return UsageError("--curve needs --format csv; JSON always has the curve");
  }
  ASSIGN_OR_RETURN(const Client client, context.Connect());
  ASSIGN_OR_RETURN(const PlantClock clock, ReadPlantClock(client));
  if (entities.size() == 1) return ShowOne(arguments, client, clock, context);
  v1::ListHealthRequest request;
  request.mutable_entities()->Add(entities.begin(), entities.end());
  Doubts doubts;
  ASSIGN_OR_RETURN(const auto list, ListAll<v1::ListHealthResponse>(client, request, doubts));
  return Emit(context, list, list.healths(),
              [&] { WriteHealthTable(list, clock.ZoneOrUtc(), context.out(), context.colour()); });
}

absl::Status ListScores(const Arguments& arguments, Context& context) {
  ASSIGN_OR_RETURN(const PeriodOptions period, PeriodOptions::Parse(arguments));
  ASSIGN_OR_RETURN(const Client client, context.Connect());
  ASSIGN_OR_RETURN(const PlantClock clock, ReadPlantClock(client));
  v1::ListScoresRequest request;
  request.set_entity(arguments.Get("ENTITY"));
  request.set_page_size(kLargestPage);
  ASSIGN_OR_RETURN(*request.mutable_period(), period.Resolve(clock, context));
  Doubts doubts;
  ASSIGN_OR_RETURN(const auto list, ListAll<v1::ListScoresResponse>(client, request, doubts));
  return Emit(context, list, list.scores(), [&] {
    if (list.scores().empty()) context.out() << "No reading of that period gives a score.\n";
    const absl::TimeZone zone = clock.ZoneOrUtc();
    Table table(
        {{absl::StrCat("Time (", zone.name(), ")")}, {"Score", Align::kRight}, {"To blame"}});
    for (const auto& score : list.scores()) {
      table.AddRow({LocalTime(score.time(), zone), absl::StrFormat("%.1f", score.score()),
                    absl::StrJoin(score.blamed(), ", ")});
    }
    table.Write(context.out(), context.colour());
  });
}

absl::Status LearnLimits(const Arguments& arguments, Context& context) {
  if (arguments.Has("ENTITY") == arguments.Has("--program"))
    return UsageError("give entities or --program");
  ASSIGN_OR_RETURN(const PeriodOptions period, PeriodOptions::Parse(arguments));
  ASSIGN_OR_RETURN(const Client client, context.Connect());
  ASSIGN_OR_RETURN(const PlantClock clock, ReadPlantClock(client));
  v1::LearnLimitsRequest request;
  for (const std::string& entity : arguments.GetAll("ENTITY")) request.add_entities(entity);
  request.set_program(arguments.Get("--program"));
  request.set_by_recipe(arguments.Has("--by-recipe"));
  request.set_validate_only(arguments.Has("--dry-run"));
  ASSIGN_OR_RETURN(*request.mutable_period(), period.Resolve(clock, context));
  ASSIGN_OR_RETURN(const auto response, client.Call<v1::LearnLimitsResponse>(request));
  bool learned_any = false;
  const bool csv = context.format() == Format::kCsv;
  if (csv) WriteCsvRow(context.out(), {"entity", "recipe", "sensor", "target", "half_width"});
  for (const auto& learned : response.entities()) {
    for (const std::string& note : learned.notes())
      context.Warn(absl::StrCat(learned.entity(), ": ", note));
    for (const v1::SensorLimit& limit : learned.limits()) {
      learned_any = true;
      if (!csv) break;
      WriteCsvRow(context.out(),
                  {learned.entity(), limit.recipe(), limit.sensor(), std::optional(limit.target()),
                   std::optional(limit.half_width())});
    }
  }
  if (!learned_any)
    return absl::FailedPreconditionError("that period has too few readings to learn from");
  if (context.format() == Format::kJson) return WriteJson(context.out(), response);
  if (!csv) WriteLimits(response, context.out(), context.colour());
  return absl::OkStatus();
}

absl::Status FitModel(const Arguments& arguments, Context& context) {
  v1::Work work;
  work.mutable_fit()->set_program(arguments.Get("PROGRAM"));
  StopSignal stop;
  ASSIGN_OR_RETURN(const Client client, context.Connect());
  return RunJobAndWrite(client, work, arguments, context, stop);
}

absl::Status ShowModel(const Arguments& arguments, Context& context) {
  v1::GetModelRequest request;
  request.set_program(arguments.Get("PROGRAM"));
  ASSIGN_OR_RETURN(const int64_t version, ParseWhole(arguments, "--version"));
  request.set_version(version);
  ASSIGN_OR_RETURN(const Client client, context.Connect());
  ASSIGN_OR_RETURN(const auto response, client.Call<v1::GetModelResponse>(request));
  v1::Result result;
  *result.mutable_fit() = response.model();
  return WriteJobResult(result, context);
}

absl::Status Backtest(const Arguments& arguments, Context& context) {
  const bool from_file = arguments.Has("FILE");
  if (from_file == arguments.Has("--program"))
    return UsageError("give a file of lives or --program");
  ASSIGN_OR_RETURN(const auto pm_cost, ParseNumber(arguments, "--pm-cost"));
  ASSIGN_OR_RETURN(const auto breakdown_cost, ParseNumber(arguments, "--breakdown-cost"));
  if (from_file && (!pm_cost || !breakdown_cost))
    return UsageError("give --pm-cost and --breakdown-cost");
  if (pm_cost.value_or(1) <= 0 || breakdown_cost.value_or(1) <= 0)
    return UsageError("a cost must be above 0");
  ASSIGN_OR_RETURN(const auto rule, ParseChoice(arguments, "--rule", kCostRuleWords));
  ASSIGN_OR_RETURN(const int64_t window, ParseWhole(arguments, "--window", INT32_MAX));
  ASSIGN_OR_RETURN(const int64_t lead, ParseWhole(arguments, "--lead", INT32_MAX, /*least=*/0));
  ASSIGN_OR_RETURN(const auto method, ParseChoice(arguments, "--method", kMethodWords));
  v1::Work work;
  v1::BacktestJob& job = *work.mutable_backtest();
  if (from_file) {
    ASSIGN_OR_RETURN(const importing::ReadOptions options, ParseReadOptions(arguments));
    ASSIGN_OR_RETURN(const importing::File file, importing::File::Open(arguments.Get("FILE")));
    ASSIGN_OR_RETURN(job, importing::ReadLives(file, options, arguments.GetAll("--ignore")));
  }
  job.set_program(arguments.Get("--program"));
  job.set_pm_cost(pm_cost.value_or(0));
  job.set_breakdown_cost(breakdown_cost.value_or(0));
  job.set_rule(rule);
  job.set_method(method);
  if (arguments.Has("--lead")) job.set_lead_periods(static_cast<int32_t>(lead));
  job.set_window(static_cast<int32_t>(window));
  StopSignal stop;
  ASSIGN_OR_RETURN(const Client client,
                   from_file ? context.ConnectOrStandAlone() : context.Connect());
  return RunJobAndWrite(client, work, arguments, context, stop);
}

absl::Status ShowFitResult(const v1::Result& result, const Context& context) {
  WarnOf(result.fit().notes(), context);
  return Emit(context, result.fit(), result.fit().rows(),
              [&] { WriteModel(result.fit(), context.out(), context.colour()); });
}

absl::Status ShowBacktestResult(const v1::Result& result, const Context& context) {
  WarnOf(result.backtest().notes(), context);
  return Emit(context, result.backtest(), result.backtest().policies(),
              [&] { WriteBacktest(result.backtest(), context.out(), context.colour()); });
}

}  // namespace

Command HealthCommand() {
  const Parameter program = {
      .name = "PROGRAM", .help = "A PM program with a health rule", .required = true};
  return {
      .name = "health",
      .summary = "Score the health of entities from their sensors, and foresee failures",
      .example = "fabtrack health import readings.csv\nfabtrack health show ETCH-01/A",
      .subcommands =
          {
              HealthImportCommand(),
              {"show",
               "Show scores; for one entity, its sensors and remaining life",
               "fabtrack health show\nfabtrack health show ETCH-01/A --horizon 48h",
               {{.name = "ENTITY",
                 .help = "By default all with readings or a health rule",
                 .repeated = true},
                {"--horizon", "DURATION", "For the chance of failure, in productive time (24h)"},
                {"--before", "TIME", "Also give the chance of failure before this time"},
                {.name = "--curve", .help = "With --format csv, give the cost curve"}},
               ShowHealth},
              {"scores", "List an entity's score at each reading",
               "fabtrack health scores ETCH-01/A --last 2d",
               PeriodOptions::After({{.name = "ENTITY", .help = "The entity", .required = true}}),
               ListScores},
              {"learn", "Learn sensor limits from a period of good health",
               "fabtrack health learn ETCH-01/A --from 2024-03-04 --to 2024-03-08 --by-recipe",
               PeriodOptions::After(
                   {{.name = "ENTITY", .help = "Each gets its own", .repeated = true},
                    {"--program", "NAME", "Or each entity of this PM program"},
                    {.name = "--by-recipe", .help = "Learn limits for each recipe"},
                    {.name = "--dry-run", .help = "Show them, but do not store them"}}),
               LearnLimits},
              {"fit",
               "Fit a program's models now; a daemon also does so by itself",
               "fabtrack health fit etch-chambers",
               {program, NoWaitParameter()},
               FitModel},
              {"model",
               "Show a program's model, and why it was chosen",
               "fabtrack health model etch-chambers",
               {program, {"--version", "N", "By default the latest"}},
               ShowModel},
              {"backtest", "See what the health rule would have saved on past lives",
               "fabtrack health backtest lives.csv --pm-cost 1 --breakdown-cost 10\n"
               "fabtrack health backtest --program etch-chambers",
               WithTableOptions(
                   {{.name = "FILE",
                     .help = "With the columns life, period, perhaps recipe, and sensors"},
                    {"--program", "NAME", "Or the tracked lives of this PM program"},
                    {"--pm-cost", "COST", "In any unit; by default the program's"},
                    {"--breakdown-cost", "COST", "In all; by default the program's"},
                    {"--rule", "RULE", "cycle (the default) or remaining"},
                    {"--window", "N", "The readings that make a score (10)"},
                    {"--lead", "N", "The periods from ordering a PM to doing it (0)"},
                    {"--method", "METHOD", "Pin `advised` to wear, chain or fixed_age"},
                    IgnoreParameter(),
                    NoWaitParameter()}),
               Backtest},
          },
      .job_outputs = {{"fit", ShowFitResult}, {"backtest", ShowBacktestResult}},
  };
}

}  // namespace fabtrack::cli
