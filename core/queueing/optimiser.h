// Finds how often to do each PM so that a tool set has its shortest mean cycle time, by the formula
// and in the terms of model.h. Short, frequent PMs let the queue recover sooner, but spend more
// time on setups.
//
// A plan gives each PM class a cycle, and is stable if the tools can then keep up with arrivals.
// Every function here needs a `set` that has passed Validate.

#ifndef FABTRACK_CORE_QUEUEING_OPTIMISER_H_
#define FABTRACK_CORE_QUEUEING_OPTIMISER_H_

#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/queueing/model.h"

namespace fabtrack::queueing {

using Cycles = std::vector<double>;  // A plan: hours, in the order of ToolSet::pm_classes.

// The best plan within each class's bounds. If even the longest cycles are not stable, it returns
// FAILED_PRECONDITION, with a message that says what load the tools could carry, if any.
absl::StatusOr<Cycles> OptimalCycles(const ToolSet& set);

// The best plan that does each PM in a whole number of equal parts, so that a cycle of 240 hours
// may become 120 or 80, but not 100. It is a local search from `optimal`, the result of
// OptimalCycles. Gives nothing if the bounds allow no such plan, or the search finds none that is
// stable.
std::optional<Cycles> BestWholeSplit(const ToolSet& set, const Cycles& optimal);

struct CurvePoint {
  double cycle = 0;       // The hours between PMs.
  double cycle_time = 0;  // The mean hours that a job then spends waiting and in service.
};

// Points for a chart of cycle time against the cycle of the class with the index `pm_class`. The
// other classes keep their cycles in `optimal`. The points are in rising order of cycle, and those
// that are not stable are left out.
std::vector<CurvePoint> CurveOf(const ToolSet& set, Cycles optimal, size_t pm_class);

}  // namespace fabtrack::queueing

#endif  // FABTRACK_CORE_QUEUEING_OPTIMISER_H_
