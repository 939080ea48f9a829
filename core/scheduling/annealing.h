// Improves the schedule of one area by simulated annealing: it takes steps (stepper.h) at a falling
// temperature, and remembers the best schedule that it meets. If there is effort to spare, it heats
// the schedule and cools it again, in rounds. The temperatures come from the area's own costs.

#ifndef FABTRACK_CORE_SCHEDULING_ANNEALING_H_
#define FABTRACK_CORE_SCHEDULING_ANNEALING_H_

#include <cstdint>

#include "absl/functional/function_ref.h"
#include "core/scheduling/timetable.h"
#include "core/stats/random.h"

namespace fabtrack::scheduling {

// Gives the best schedule that it meets, which is the timetable's unless another costs less. Every
// task must be placed. The timetable is left as any schedule.
//
// `effort_used` is told the steps taken so far, every few steps. It returns the share of the effort
// that is spent, and the search ends once that reaches 1.
Starts Anneal(Timetable& timetable, const stats::Random& random,
              absl::FunctionRef<double(int64_t steps)> effort_used);

}  // namespace fabtrack::scheduling

#endif  // FABTRACK_CORE_SCHEDULING_ANNEALING_H_
