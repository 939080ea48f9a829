// Conversions between loads and plans in the API and in the domain.

#ifndef FABTRACK_SERVER_WIRE_PLAN_H_
#define FABTRACK_SERVER_WIRE_PLAN_H_

#include "absl/status/statusor.h"
#include "core/queueing/optimiser.h"
#include "fabtrack/v1/plan.pb.h"

namespace fabtrack::server {

// It is valid. An error starts with the path of its field.
absl::StatusOr<queueing::ToolSet> FromWire(const v1::ToolSetLoad& wire);

// All but its name and modules.
void ToWire(const queueing::ToolSet& set, v1::ToolSetLoad& wire);

void ToWire(const queueing::ToolSet& set, const queueing::Cycles& cycles, v1::Plan& wire);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_WIRE_PLAN_H_
