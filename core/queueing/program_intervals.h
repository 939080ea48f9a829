// Translates between a tool set's PM cycles (model.h), which are in hours of operation, and the
// intervals of its PM program, which are in calendar time, productive time or equipment cycles.
//
// A plan always divides the whole PM. A class of a program records into how many parts it has been
// split, so a plan that is made or written again does not split the parts.

#ifndef FABTRACK_CORE_QUEUEING_PROGRAM_INTERVALS_H_
#define FABTRACK_CORE_QUEUEING_PROGRAM_INTERVALS_H_

#include <string>
#include <vector>

#include "core/maintenance/program.h"
#include "core/queueing/gauge.h"
#include "core/queueing/optimiser.h"

namespace fabtrack::queueing {

// Makes each PM class of `measurement`, the result of Measure(usage), describe the whole PM as
// `program` asks for it today, and says there what that assumes. The history may differ from the
// program because PMs were late, or because it is from before a change of the interval.
void AlignWithProgram(const Usage& usage, const maintenance::Program& program,
                      Measurement& measurement);

// Changes `program` so that it carries out `cycles`, a plan of whole parts for `set`. Each interval
// keeps its unit, and a class that the program lacks is added, by the calendar. Returns sentences
// on what a planner should check before applying it.
std::vector<std::string> WritePlanInto(const ToolSet& set, const Cycles& cycles,
                                       maintenance::Program& program);

}  // namespace fabtrack::queueing

#endif  // FABTRACK_CORE_QUEUEING_PROGRAM_INTERVALS_H_
