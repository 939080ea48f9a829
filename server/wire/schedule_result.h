// Describes a schedule in the API's terms: its costs, each task's start and reason, and what is
// short. Times are in slots.

#ifndef FABTRACK_SERVER_WIRE_SCHEDULE_RESULT_H_
#define FABTRACK_SERVER_WIRE_SCHEDULE_RESULT_H_

#include "core/scheduling/problem.h"
#include "fabtrack/v1/schedule.pb.h"
#include "server/wire/schedule_problem.h"

namespace fabtrack::server {

// `starts` must have come from the optimiser, for the study's model.
void ToWire(const ScheduleStudy& study, const scheduling::Starts& starts,
            v1::ScheduleResult& result);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_WIRE_SCHEDULE_RESULT_H_
