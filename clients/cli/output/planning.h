// Writes the results of `fabtrack plan` and `fabtrack simulate` as tables for people. The first
// finds how often a tool set should have its PMs (preventive maintenance). The second compares
// policies for releasing PMs on a simulated production line.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_PLANNING_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_PLANNING_H_

#include <ostream>
#include <string>

#include "fabtrack/v1/line.pb.h"
#include "fabtrack/v1/plan.pb.h"

namespace fabtrack::cli {

// Writes the plan in full if the result has one tool set, and otherwise a line for each tool set.
void WritePlans(const v1::PlanResult& result, std::ostream& out, bool colour);

// Writes a line for each policy, compared with the first. `result` must have at least one policy.
void WriteLineResult(const v1::LineResult& result, std::ostream& out, bool colour);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_PLANNING_H_
