// One run of a line, event by event.

#ifndef FABTRACK_CORE_LINESIM_RUN_H_
#define FABTRACK_CORE_LINESIM_RUN_H_

#include <cstdint>

#include "core/linesim/line.h"

namespace fabtrack::linesim {

// A mean over nothing is NaN.
struct Run {
  double output = 0;
  double turned_away = 0;
  double wip = 0;         // The wafers in the line, on average.
  double cycle_time = 0;  // Of those that left it.
  double availability = 0;
  double pms = 0;
  double failures = 0;
  double pm_held = 0;  // From earliest to release, for each PM.
};

// Runs with the same `stream` share their random numbers, whatever the policy: the same arrivals,
// the same durations of each tool's n-th wafer, PM and repair, and the same hazard between its
// failures.
Run RunOnce(const Line& line, const Policy& policy, uint64_t stream);

// About how many events a run has.
double CountEvents(const Line& line, const Policy& policy);

}  // namespace fabtrack::linesim

#endif  // FABTRACK_CORE_LINESIM_RUN_H_
