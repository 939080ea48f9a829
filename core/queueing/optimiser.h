// The PM cycles that give a tool set its shortest cycle time. `set` must be valid throughout.

#ifndef FABTRACK_CORE_QUEUEING_OPTIMISER_H_
#define FABTRACK_CORE_QUEUEING_OPTIMISER_H_

#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/queueing/model.h"

namespace fabtrack::queueing {

using Cycles = std::vector<double>;  // By PM class.

// FAILED_PRECONDITION, with the load that could be carried, if no cycles within the bounds are
// stable.
absl::StatusOr<Cycles> OptimalCycles(const ToolSet& set);

// The best plan that does each PM in a whole number of parts, as a local search from `optimal`
// finds it. None if the bounds allow no such plan that is stable.
std::optional<Cycles> BestWholeSplit(const ToolSet& set, const Cycles& optimal);

struct CurvePoint {
  double cycle = 0;
  double cycle_time = 0;
};

// Cycle time against the cycle of one class, wherever that is stable, with the others optimal.
std::vector<CurvePoint> CurveOf(const ToolSet& set, Cycles optimal, size_t pm_class);

}  // namespace fabtrack::queueing

#endif  // FABTRACK_CORE_QUEUEING_OPTIMISER_H_
