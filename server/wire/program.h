// Conversions between PM programs in the API and in the domain.

#ifndef FABTRACK_SERVER_WIRE_PROGRAM_H_
#define FABTRACK_SERVER_WIRE_PROGRAM_H_

#include <vector>

#include "absl/status/statusor.h"
#include "core/maintenance/program.h"
#include "fabtrack/v1/pm_program.pb.h"
#include "server/wire/common.h"

namespace fabtrack::server {

// Validates each program by itself, and refuses a name that is given twice. An error starts with
// the path of the field at fault within the plant.
absl::StatusOr<std::vector<maintenance::Program>> FromWire(const Repeated<v1::PmProgram>& wire);
absl::StatusOr<health::Limits> FromWire(const Repeated<v1::SensorLimit>& wire);
absl::StatusOr<health::CostRule> FromWire(v1::CostRule rule);
absl::StatusOr<health::Method> FromWire(v1::HealthMethod method);
v1::HealthMethod ToWire(health::Method method);
absl::StatusOr<maintenance::ReleaseRule> FromWire(const char* field, v1::ReleaseRule rule);

v1::ReleaseRule ToWire(maintenance::ReleaseRule rule);
void ToWire(const maintenance::Program& program, v1::PmProgram& wire);
void ToWire(const health::Limits& limits, Repeated<v1::SensorLimit>& wire);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_WIRE_PROGRAM_H_
