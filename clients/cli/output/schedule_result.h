// Writes the result of `fabtrack schedule` for people: when each PM starts, and what that costs.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_SCHEDULE_RESULT_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_SCHEDULE_RESULT_H_

#include <ostream>
#include <string>
#include <vector>

#include "fabtrack/v1/schedule.pb.h"

namespace fabtrack::cli {

// Writes a line for each task, by start, and then the costs.
void WriteScheduleResult(const v1::ScheduleResult& result, std::ostream& out, bool colour);

// Says how many tasks are overdue, and names the first few shortages. It is empty if none is.
std::vector<std::string> OverdueWarnings(const v1::ScheduleResult& result);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_SCHEDULE_RESULT_H_
