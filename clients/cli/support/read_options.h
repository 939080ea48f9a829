// The options of the commands that read tables from files.

#ifndef FABTRACK_CLIENTS_CLI_SUPPORT_READ_OPTIONS_H_
#define FABTRACK_CLIENTS_CLI_SUPPORT_READ_OPTIONS_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "clients/cli/support/command.h"
#include "clients/cpp/patience.h"
#include "import/event_table.h"

namespace fabtrack::cli {

// `others`, followed by the encoding and sheet; WithReadOptions also has those about times.
std::vector<Parameter> WithTableOptions(std::vector<Parameter> others);
std::vector<Parameter> WithReadOptions(std::vector<Parameter> others);

inline Parameter IgnoreParameter() {
  return {.name = "--ignore",
          .value_name = "COLUMN",
          .help = "A column that is no sensor",
          .repeated = true};
}

// All but the map.
absl::StatusOr<importing::ReadOptions> ParseReadOptions(const Arguments& arguments);

// These give nothing for an empty name, and for a plant that names no zone.
absl::StatusOr<std::optional<absl::TimeZone>> LoadZone(const std::string& name);
absl::StatusOr<std::optional<absl::TimeZone>> PlantZone(const Client& client,
                                                        const Patience& patience);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_SUPPORT_READ_OPTIONS_H_
