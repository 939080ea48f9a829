// Converts the input and output of PM planning between the API and the domain: the load on a tool
// set, and the plan that is made for it.

#ifndef FABTRACK_SERVER_WIRE_PLAN_H_
#define FABTRACK_SERVER_WIRE_PLAN_H_

#include "absl/status/statusor.h"
#include "core/queueing/advice.h"
#include "fabtrack/v1/plan.pb.h"

namespace fabtrack::server {

// Returns a tool set that has been validated. An error starts with the path of the field at fault.
absl::StatusOr<queueing::ToolSet> FromWire(const v1::ToolSetLoad& wire);

// Fills in all of `wire` but the name and the modules.
void ToWire(const queueing::ToolSet& set, v1::ToolSetLoad& wire);

// The first fills in a plan's cycles and the formula's results, and the second adds the
// simulation's.
void ToWire(const queueing::ToolSet& set, const queueing::Cycles& cycles, v1::Plan& wire);
void ToWire(const queueing::TestedPlan& tested, v1::Plan& wire);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_WIRE_PLAN_H_
