#include <functional>
#include <map>
#include <optional>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/time/time.h"
#include "clients/cli/commands.h"
#include "clients/cli/import/check.h"
#include "clients/cli/import/importer.h"
#include "clients/cli/import/reporting.h"
#include "clients/cli/import/table/decoder.h"
#include "core/base/status_macros.h"
#include "fabtrack/v1/import_map.pb.h"
#include "fabtrack/v1/ingest.pb.h"
#include "fabtrack/v1/plant.pb.h"
#include "proto/support/time_text.h"
#include "proto/support/yaml_reader.h"

namespace fabtrack::cli {
namespace {

// Nothing for an empty name.
absl::StatusOr<std::optional<absl::TimeZone>> LoadZone(const std::string& name) {
  if (name.empty()) return std::nullopt;
  absl::TimeZone zone;
  if (absl::LoadTimeZone(name, &zone)) return zone;
  return absl::InvalidArgumentError(absl::StrCat(
      "timezone: \"", name, "\" is not a zone; give an IANA name, such as Asia/Taipei or UTC"));
}

absl::StatusOr<ImportOptions> ParseOptions(const Arguments& arguments) {
  ImportOptions options = {
      .read = {.encoding = arguments.Get("--encoding"), .sheet = arguments.Get("--sheet")},
      .dry_run = arguments.Has("--dry-run"),
      .skip_bad_rows = arguments.Has("--skip-bad-rows")};
  if (arguments.Has("--date-order")) {
    const std::map<std::string, DateOrder> orders = {{"dmy", DateOrder::kDayFirst},
                                                     {"mdy", DateOrder::kMonthFirst},
                                                     {"ymd", DateOrder::kYearFirst}};
    const auto order = orders.find(arguments.Get("--date-order"));
    if (order == orders.end()) return UsageError("--date-order must be dmy, mdy or ymd");
    options.read.date_order = order->second;
  }
  if (const auto decoder = Decoder::For(arguments.Get("--encoding", "UTF-8")); !decoder.ok()) {
    return UsageError(decoder.status().message());
  }
  const auto zone = LoadZone(arguments.Get("--timezone"));
  if (!zone.ok()) return UsageError(absl::StrCat("--", zone.status().message()));
  options.read.zone = *zone;
  if (arguments.Has("--wait")) {
    const std::optional<absl::Duration> wait = ParseDuration(arguments.Get("--wait"));
    if (!wait) return UsageError("--wait must be a length of time, such as 0s, 90s or 1h");
    options.patience.limit = *wait;
  }
  return options;
}

// An error starts with the path of the field at fault.
absl::Status UseMap(const Client& client, const Patience& patience, ReadOptions& options) {
  if (const absl::Status format = CheckTimeFormat(options.map.time_format()); !format.ok()) {
    return absl::InvalidArgumentError(absl::StrCat("time_format: ", format.message()));
  }
  ASSIGN_OR_RETURN(const std::optional<absl::TimeZone> zone, LoadZone(options.map.timezone()));
  if (!options.zone) options.zone = zone;
  return CheckMapStates(client, patience, options.map);
}

absl::StatusOr<std::optional<absl::TimeZone>> PlantZone(const Client& client,
                                                        const Patience& patience) {
  v1::GetPlantRequest request;
  request.set_page_size(1);
  ASSIGN_OR_RETURN(const auto response,
                   CallPatiently<v1::GetPlantResponse>(client, patience, request));
  return LoadZone(response.plant().timezone());
}

absl::Status RunImport(const Arguments& arguments, Context& context) {
  ASSIGN_OR_RETURN(ImportOptions options, ParseOptions(arguments));
  YamlSource map_source;
  if (arguments.Has("--map")) {
    ASSIGN_OR_RETURN(map_source, ReadYamlFile(arguments.Get("--map"), options.read.map));
  }
  ASSIGN_OR_RETURN(const Client client,
                   context.Connect(options.dry_run ? IfMissing::kActAsEmpty : IfMissing::kCreate));
  // Only a daemon that has answered once is worth waiting for.
  RETURN_IF_ERROR(client.Call<v1::CheckEventsResponse>(v1::CheckEventsRequest()).status());
  ProgressLine progress(context);
  options.patience.tell = std::bind_front(&ProgressLine::Tell, &progress);
  RETURN_IF_ERROR(map_source.Locate(UseMap(client, options.patience, options.read)));
  if (!options.read.zone) {
    ASSIGN_OR_RETURN(options.read.zone, PlantZone(client, options.patience));
  }

  const absl::StatusOr<v1::ImportSummary> summary = Import(
      client, arguments.GetAll("FILE"), options, std::bind_front(&ProgressLine::Show, &progress));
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
          "fabtrack import outages.xlsx --map map.yaml --dry-run",
      .parameters =
          {
              {.name = "FILE",
               .help = "A file of transitions or intervals; - for standard input",
               .required = true,
               .repeated = true},
              {"--map", "MAP.yaml", "How to read the site's columns, states and times"},
              {"--timezone", "ZONE", "Of times that name none; else the map's, else the plant's"},
              {"--date-order", "ORDER", "dmy, mdy or ymd, where the dates do not show it"},
              {"--encoding", "NAME", "Of text that is not Unicode, such as windows-1252 or big5"},
              {"--sheet", "NAME", "The sheet to read, where a workbook has several"},
              {"--dry-run", "", "Check the files and give the summary, but store nothing"},
              {"--skip-bad-rows", "", "Store the good rows even if others have errors"},
              {"--wait", "DURATION", "How long to wait for a daemon that goes away meanwhile (5m)"},
          },
      .run = RunImport,
  };
}

}  // namespace fabtrack::cli
