// PM plans and simulated lines, for people.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_PLANNING_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_PLANNING_H_

#include <ostream>
#include <string>

#include "fabtrack/v1/line.pb.h"
#include "fabtrack/v1/plan.pb.h"

namespace fabtrack::cli {

// One tool set in full; several with a line each.
void WritePlans(const v1::PlanResult& result, std::ostream& out, bool colour);
void WriteLineResult(const v1::LineResult& result, std::ostream& out, bool colour);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_PLANNING_H_
