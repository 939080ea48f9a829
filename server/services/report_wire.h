// Turns an entity's totals into the API's report.

#ifndef FABTRACK_SERVER_SERVICES_REPORT_WIRE_H_
#define FABTRACK_SERVER_SERVICES_REPORT_WIRE_H_

#include "core/e10/bounds.h"
#include "core/e10/totals.h"
#include "fabtrack/v1/metrics.pb.h"

namespace fabtrack::server {

// Fills in all of `report` but its period. `totals` cover `period`, which stops at now.
void ToWire(const e10::Tool& tool, e10::PartId part, Period period, const e10::ToolTotals& totals,
            e10::Bounds& bounds, v1::Report& report);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_REPORT_WIRE_H_
