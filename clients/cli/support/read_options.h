// The command-line options that say how to read a table from a file. They are shared by `import`,
// `health import` and `health backtest`.

#ifndef FABTRACK_CLIENTS_CLI_SUPPORT_READ_OPTIONS_H_
#define FABTRACK_CLIENTS_CLI_SUPPORT_READ_OPTIONS_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "clients/cli/support/command.h"
#include "clients/cpp/patience.h"
#include "fabtrack/v1/plant.pb.h"
#include "import/event_table.h"

namespace fabtrack::cli {

// Returns a command's own parameters, `others`, followed by --encoding and --sheet.
std::vector<Parameter> WithTableOptions(std::vector<Parameter> others);

// Like WithTableOptions, but also adds --timezone and --date-order, for tables that have times.
std::vector<Parameter> WithReadOptions(std::vector<Parameter> others);

inline Parameter IgnoreParameter() {
  return {.name = "--ignore",
          .value_name = "COLUMN",
          .help = "A column that is no sensor",
          .repeated = true};
}

// Reads the options that WithReadOptions adds, and leaves `map` empty. A bad value is a usage
// error.
absl::StatusOr<importing::ReadOptions> ParseReadOptions(const Arguments& arguments);

// Loads a zone by its IANA name. An empty name gives nullopt. An unknown one gives
// INVALID_ARGUMENT, with a message that starts with "timezone: ".
absl::StatusOr<std::optional<absl::TimeZone>> LoadZone(const std::string& name);

// Asks the daemon for the plant's zone, waiting out an outage as `patience` allows. Returns nullopt
// if the plant names no zone.
absl::StatusOr<std::optional<absl::TimeZone>> PlantZone(const Client& client,
                                                        const Patience& patience);

// Asks the daemon for all tools of the plant, waiting out an outage as `patience` allows.
absl::StatusOr<std::vector<v1::Tool>> PlantTools(const Client& client, const Patience& patience);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_SUPPORT_READ_OPTIONS_H_
