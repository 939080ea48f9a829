// Simulates one run of a line under one PM policy (line.h), event by event. A run starts from the
// line's initial state, with no warm-up, and lasts until its horizon. study.h averages many runs.

#ifndef FABTRACK_CORE_LINESIM_RUN_H_
#define FABTRACK_CORE_LINESIM_RUN_H_

#include <cstdint>

#include "core/linesim/line.h"

namespace fabtrack::linesim {

// The results of one run, with times in minutes. A mean over nothing is NaN, such as `pm_held` in a
// run with no PM.
struct Run {
  double output = 0;        // The wafers that left the last stage.
  double turned_away = 0;   // The arrivals that found the first stocker full.
  double wip = 0;           // The wafers in the line, on average.
  double cycle_time = 0;    // The mean time in the line of the wafers that left it.
  double availability = 0;  // The share of time that tools were up, from 0 to 1.
  double pms = 0;
  double failures = 0;
  double pm_held = 0;  // The mean wait of a PM, from its earliest age to its start.
};

// `stream` seeds the run. Runs with the same `stream` share their random numbers, whatever the
// policy: the same arrivals, the same durations of each tool's n-th wafer, PM and repair, and the
// same accumulated hazard between its failures. So their differences come mostly from the policies.
// The inputs are not checked here. Threads may run it at the same time.
Run RunOnce(const Line& line, const Policy& policy, uint64_t stream);

// A rough estimate of the work in one run, in events, for judging a study's size before it starts.
double CountEvents(const Line& line, const Policy& policy);

}  // namespace fabtrack::linesim

#endif  // FABTRACK_CORE_LINESIM_RUN_H_
