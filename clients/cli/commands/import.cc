#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <system_error>
#include <vector>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "absl/time/time.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/export/import_folder.h"
#include "clients/cli/output/imports.h"
#include "clients/cli/support/daemon_destination.h"
#include "clients/cli/support/import_options.h"
#include "clients/cli/support/read_options.h"
#include "core/base/status_macros.h"
#include "fabtrack/v1/import_map.pb.h"
#include "fabtrack/v1/ingest.pb.h"
#include "fabtrack/v1/plant.pb.h"
#include "import/check.h"
#include "import/importer.h"
#include "import/map_keys.h"
#include "import/suggest/suggest_map.h"
#include "import/table/file.h"
#include "proto/support/time_text.h"
#include "proto/yaml/reader.h"

namespace fabtrack::cli {
namespace {

absl::StatusOr<importing::ImportOptions> ParseOptions(const Arguments& arguments) {
  importing::ImportOptions options = {.dry_run = arguments.Has("--dry-run"),
                                      .skip_bad_rows = arguments.Has("--skip-bad-rows"),
                                      .now = absl::Now()};
  ASSIGN_OR_RETURN(options.read, ParseReadOptions(arguments));
  options.read.entity = arguments.Get("--entity");
  if (arguments.Has("--entity") && options.read.entity.empty())
    return UsageError("--entity needs a name");
  ASSIGN_OR_RETURN(options.details, ParseImportDetails(arguments));
  return options;
}

absl::StatusOr<Patience> ParsePatience(const Arguments& arguments) {
  if (!arguments.Has("--wait")) return Patience();
  const std::optional<absl::Duration> wait = ParseDuration(arguments.Get("--wait"));
  if (!wait) return UsageError("--wait must be a length of time, such as 0s, 90s or 1h");
  return Patience{.limit = *wait};
}

// Checks the map file's time format, zone and states, and takes its zone unless --timezone gave
// one. An error in the map starts with the path of its field, so that its line can be found.
absl::Status UseMap(const importing::Destination& destination, importing::ReadOptions& options) {
  if (const absl::Status format = importing::CheckTimeFormat(options.map.time_format());
      !format.ok()) {
    return absl::InvalidArgumentError(absl::StrCat("time_format: ", format.message()));
  }
  ASSIGN_OR_RETURN(const std::optional<absl::TimeZone> zone, LoadZone(options.map.timezone()));
  if (!options.zone) options.zone = zone;
  RETURN_IF_ERROR(importing::CheckMapKeys(options.map));
  return importing::CheckMapStates(destination, options.map);
}

absl::Status UseCoverage(const importing::Destination& destination, const Client& client,
                         const Patience& patience, importing::ImportOptions& options) {
  ASSIGN_OR_RETURN(options.coverage, importing::ParseCoverage(options.read));
  if (!options.read.map.covers().tool_set().empty()) {
    ASSIGN_OR_RETURN(const std::vector<v1::Tool> tools, PlantTools(client, patience));
    ASSIGN_OR_RETURN(options.coverage.entities,
                     importing::CoveredEntities(options.read.map, tools));
  }
  return importing::CheckCoverage(destination, options.coverage);
}

bool IsFolder(const std::string& path) {
  std::error_code unknown;
  return path != "-" && std::filesystem::is_directory(path, unknown);
}

absl::Status RunFolderImport(const Arguments& arguments, Context& context) {
  if (arguments.GetAll("FILE").size() > 1)
    return UsageError("import the folder of an export by itself");
  for (const char* option : {"--map", "--replace", "--skip-bad-rows", "--timezone", "--date-order",
                             "--encoding", "--sheet", "--entity"}) {
    if (arguments.Has(option))
      return UsageError(absl::StrCat(option, " is for files, not for the folder of an export"));
  }
  ProgressLine progress(context);
  FolderImportOptions options = {.dry_run = arguments.Has("--dry-run"),
                                 .progress = std::bind_front(&ProgressLine::Show, &progress)};
  ASSIGN_OR_RETURN(options.details, ParseImportDetails(arguments));
  ASSIGN_OR_RETURN(options.patience, ParsePatience(arguments));
  options.patience.tell = std::bind_front(&ProgressLine::Tell, &progress);
  ASSIGN_OR_RETURN(const Client client, context.Connect(IfMissingForImport(arguments)));
  const absl::StatusOr<v1::ImportSummary> summary =
      ImportFolder(client, arguments.Get("FILE"), options);
  progress.Erase();
  RETURN_IF_ERROR(summary.status());
  return WriteImportSummary(*summary, context);
}

absl::Status RunSuggestMap(const Arguments& arguments, const Context& context) {
  if (arguments.GetAll("FILE").size() > 1 || IsFolder(arguments.Get("FILE")))
    return UsageError("--suggest-map looks at one file; give just one");
  for (const char* option :
       {"--map", "--dry-run", "--skip-bad-rows", "--wait", "--replace", "--why", "--author"}) {
    if (arguments.Has(option))
      return UsageError(absl::StrCat("--suggest-map imports nothing; leave out ", option));
  }
  if (context.format() != Format::kTable)
    return UsageError("--suggest-map writes YAML; leave out --format");
  ASSIGN_OR_RETURN(const importing::ImportOptions options, ParseOptions(arguments));
  ASSIGN_OR_RETURN(const importing::File file, importing::File::Open(arguments.Get("FILE")));
  ASSIGN_OR_RETURN(const std::string map, importing::SuggestMap(file, options.read));
  context.out() << map;
  return absl::OkStatus();
}

absl::Status RunImport(const Arguments& arguments, Context& context) {
  if (arguments.Has("--suggest-map")) return RunSuggestMap(arguments, context);
  if (absl::c_any_of(arguments.GetAll("FILE"), IsFolder))
    return RunFolderImport(arguments, context);
  for (const std::string& path : arguments.GetAll("FILE"))
    RETURN_IF_ERROR(CheckIsNotOfExport(path));
  ASSIGN_OR_RETURN(importing::ImportOptions options, ParseOptions(arguments));
  ASSIGN_OR_RETURN(Patience patience, ParsePatience(arguments));
  YamlSource map_source;
  if (arguments.Has("--map")) {
    ASSIGN_OR_RETURN(map_source, ReadYamlFile(arguments.Get("--map"), options.read.map));
  }
  ASSIGN_OR_RETURN(const Client client, context.Connect(IfMissingForImport(arguments)));
  // Only a daemon that has answered once is worth waiting for.
  RETURN_IF_ERROR(client.Call<v1::CheckEventsResponse>(v1::CheckEventsRequest()).status());
  ProgressLine progress(context);
  patience.tell = std::bind_front(&ProgressLine::Tell, &progress);
  const DaemonDestination destination(client, patience);
  RETURN_IF_ERROR(map_source.Locate(UseMap(destination, options.read)));
  if (!options.read.zone) {
    ASSIGN_OR_RETURN(options.read.zone, PlantZone(client, patience));
  }
  RETURN_IF_ERROR(map_source.Locate(UseCoverage(destination, client, patience, options)));

  const absl::StatusOr<v1::ImportSummary> summary =
      importing::Import(destination, arguments.GetAll("FILE"), options,
                        std::bind_front(&ProgressLine::Show, &progress));
  progress.Erase();
  RETURN_IF_ERROR(summary.status());
  return WriteImportSummary(*summary, context);
}

}  // namespace

Command ImportCommand() {
  return {
      .name = "import",
      .summary = "Store the events in CSV, TSV, JSON Lines or xlsx files; all of them, or none",
      .example =
          "fabtrack --db fab.db import events.csv --timezone Asia/Taipei\n"
          "fabtrack import outages.xlsx --suggest-map > map.yaml\n"
          "fabtrack import outages.xlsx --map map.yaml --dry-run\n"
          "fabtrack import corrected.csv --replace 12 --why \"two ends were wrong\"",
      .parameters = WithReadOptions(WithImportDetails({
          {.name = "FILE",
           .help = "A file of transitions or intervals, or the folder of an export; - for standard "
                   "input",
           .required = true,
           .repeated = true},
          {"--map", "MAP.yaml", "How to read the site's columns, states and times"},
          {"--suggest-map", "", "Print a commented map to start from, and import nothing"},
          {"--entity", "NAME", "For a file of one tool, with no column of entities"},
          {"--dry-run", "",
           "Show a few rows as understood, and the failures and uptime they give; store nothing"},
          {"--skip-bad-rows", "", "Store the good rows even if others have errors"},
          {"--wait", "DURATION", "How long to wait for a daemon that goes away meanwhile (5m)"},
      })),
      .run = RunImport,
  };
}

}  // namespace fabtrack::cli
