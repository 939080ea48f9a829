// A made-up area of a fab whose PMs are released by the daemon's own code, which does not know the
// future.
//
// Three sets of four tools share one crew. Lots arrive at random, more by day and fewer at
// weekends. Tools break down, and PMs take longer than planned on average. docs/performance.md
// gives the numbers.

#ifndef FABTRACK_TESTS_BENCH_SIMULATED_AREA_H_
#define FABTRACK_TESTS_BENCH_SIMULATED_AREA_H_

#include <cstdint>

#include "core/maintenance/release.h"

namespace fabtrack::bench {

struct AreaOutcome {
  double cycle_hours = 0;        // The mean time from a lot's arrival to its end.
  double late_percent = 0;       // Of the PMs, those that started after their windows.
  double pm_hours = 0;           // The time in PM of one tool in a week.
  double moves_per_pm = 0;       // How often a booked start changed.
  double near_moves_per_pm = 0;  // The same, for starts that were under a day away.
  double slip_hours = 0;         // The mean time from a PM's planned start to its real one.
};

// Runs with the same seed have the same lots, breakdowns and overruns under every rule.
AreaOutcome SimulateArea(maintenance::ReleaseRule rule, int64_t max_wip, uint64_t seed);

}  // namespace fabtrack::bench

#endif  // FABTRACK_TESTS_BENCH_SIMULATED_AREA_H_
