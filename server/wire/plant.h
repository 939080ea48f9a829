// Conversions between plants in the API and the domain's definitions.

#ifndef FABTRACK_SERVER_WIRE_PLANT_H_
#define FABTRACK_SERVER_WIRE_PLANT_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/time.h"
#include "core/e10/definition.h"
#include "core/e10/shift.h"
#include "fabtrack/v1/plant.pb.h"

namespace fabtrack::server {

// A plant from a request. It is valid in itself, but has not been compared with what is stored. An
// absent setting, or an empty list of shifts, leaves the stored one as it is.
struct RequestedPlant {
  struct Tool {
    // If absent, a tool's first definition holds for all time, and a later one from now.
    std::optional<Micros> effective_from;
    e10::ToolDefinition definition;
  };

  std::optional<std::string> timezone;
  std::optional<bool> strict_names;
  std::vector<e10::Shift> shifts;
  std::vector<Tool> tools;
  std::optional<Micros> silence_after;
};

// An error starts with the path of its field within the plant.
absl::StatusOr<RequestedPlant> FromWire(const v1::Plant& plant);

// Reads all but `effective_from`. An error starts with the path of its field within the tool.
absl::StatusOr<e10::ToolDefinition> FromWire(const v1::Tool& tool);

void ToWire(const e10::ToolDefinition& definition, Micros effective_from, v1::Tool& tool);
void ToWire(const e10::Shift& shift, v1::Shift& wire);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_WIRE_PLANT_H_
