#include <string>

#include "absl/strings/str_cat.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/output/csv.h"
#include "clients/cli/output/json.h"
#include "clients/cli/output/table.h"
#include "clients/cli/output/times.h"
#include "clients/cli/support/plant_clock.h"
#include "clients/cli/support/time_options.h"
#include "core/base/counted.h"
#include "core/base/status_macros.h"
#include "fabtrack/v1/plant.pb.h"
#include "proto/support/timestamp.h"
#include "proto/yaml/reader.h"

namespace fabtrack::cli {
namespace {

void SetEffectiveFrom(absl::Time time, v1::Plant& plant, const Context& context) {
  *plant.mutable_effective_from() = ToTimestamp(time);
  for (const v1::Tool& tool : plant.tools()) {
    if (tool.has_effective_from()) {
      context.Warn(absl::StrCat(tool.name(), " keeps the effective_from that the file gives it"));
    }
  }
}

void WriteCsv(const v1::ApplyPlantResponse& response, const Context& context) {
  WriteCsvRow(context.out(), {"tool", "change", "effective_from", "effective_until"});
  for (const v1::PlantChange& change : response.changes()) {
    WriteCsvRow(context.out(), {change.tool(), change.description(),
                                UtcTime(change.effective_from(), change.has_effective_from()),
                                UtcTime(change.effective_until(), change.has_effective_until())});
  }
}

void WriteTable(const v1::ApplyPlantResponse& response, bool dry_run, absl::TimeZone zone,
                const Context& context) {
  if (response.changes().empty()) {
    context.out() << "Nothing changes.\n";
    return;
  }
  Table table({{"Tool"}, {"Change"}, {absl::StrCat("From (", zone.name(), ")")}, {"Until"}});
  for (const v1::PlantChange& change : response.changes()) {
    table.AddRow(
        {change.tool().empty() ? "(plant)" : change.tool(), change.description(),
         change.has_effective_from() ? LocalTime(change.effective_from(), zone) : "all time",
         change.has_effective_until() ? LocalTime(change.effective_until(), zone) : ""});
  }
  table.Write(context.out(), context.colour());
  const std::string changes = Counted(response.changes_size(), "change");
  context.out() << (dry_run ? absl::StrCat("Dry run: would make ", changes, ".\n")
                            : absl::StrCat("Made ", changes, " at revision ", response.revision(),
                                           ".\n"));
}

absl::Status Apply(const Arguments& arguments, Context& context) {
  ASSIGN_OR_RETURN(const TimeOption effective_from,
                   TimeOption::Parse(arguments, "--effective-from"));
  const bool dry_run = arguments.Has("--dry-run");
  v1::ApplyPlantRequest request;
  request.set_validate_only(dry_run);
  v1::Plant& plant = *request.mutable_plant();
  ASSIGN_OR_RETURN(const YamlSource source, ReadYamlFile(arguments.Get("FILE"), plant));

  ASSIGN_OR_RETURN(const Client client,
                   context.Connect(dry_run ? IfMissing::kActAsEmpty : IfMissing::kCreate));
  ASSIGN_OR_RETURN(PlantClock clock, ReadPlantClock(client));
  if (plant.has_timezone()) {
    const absl::StatusOr<absl::TimeZone> zone = LoadPlantZone(plant.timezone());
    if (!zone.ok()) {
      return source.Locate(absl::InvalidArgumentError(absl::StrCat(
          "timezone: \"", plant.timezone(), "\" is not an IANA time zone such as Asia/Taipei")));
    }
    clock.zone = *zone;
  }
  if (arguments.Has("--effective-from")) {
    ASSIGN_OR_RETURN(const absl::Time time, effective_from.Resolve(clock, context));
    SetEffectiveFrom(time, plant, context);
  }

  const auto response = client.Call<v1::ApplyPlantResponse>(request);
  if (!response.ok()) return source.Locate(response.status());
  for (const v1::Warning& warning : response->warnings()) context.Warn(warning.message());
  switch (context.format()) {
    case Format::kJson:
      return WriteJson(context.out(), *response);
    case Format::kCsv:
      WriteCsv(*response, context);
      break;
    case Format::kTable:
      WriteTable(*response, dry_run, clock.ZoneOrUtc(), context);
      break;
  }
  return absl::OkStatus();
}

}  // namespace

Command ApplyCommand() {
  return {
      .name = "apply",
      .summary = "Add or change the tools and PM programs of a plant file, and print what changes",
      .example =
          "fabtrack apply plant.yaml --dry-run\n"
          "fabtrack apply plant.yaml --effective-from 2024-06-01",
      .parameters =
          {
              {.name = "FILE", .help = "The plant, in YAML", .required = true},
              {"--effective-from", "TIME",
               "When the tools' definitions take effect; by default all time for a new tool and "
               "now for a change"},
              {.name = "--dry-run", .help = "Print the changes, but do not make them"},
          },
      .run = Apply,
  };
}

}  // namespace fabtrack::cli
