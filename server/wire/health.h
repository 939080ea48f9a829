// Converts the present health of an entity to the API's message.

#ifndef FABTRACK_SERVER_WIRE_HEALTH_H_
#define FABTRACK_SERVER_WIRE_HEALTH_H_

#include "core/health/assessment.h"
#include "core/maintenance/ledger.h"
#include "fabtrack/v1/health.pb.h"
#include "server/scheduler/wear_watch.h"

namespace fabtrack::server {

// Fills in all of `wire` but the entity's name.
void ToWire(const health::Assessment& assessment, const maintenance::Program& program,
            const maintenance::Ledger& ledger, Micros now, v1::Health& wire);

// Adds what the wear model makes of the entity to a `wire` that the function above has filled in.
// Returns whether there is a prognosis; if not, a note says why.
bool AddWear(const WearWatch& watch, const maintenance::Program& program, Micros now,
             v1::Health& wire);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_WIRE_HEALTH_H_
