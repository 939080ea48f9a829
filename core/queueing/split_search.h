// Searches by simulation for the best way to split a tool set's PMs into whole parts. advice.h says
// where that stands in the making of a plan.

#ifndef FABTRACK_CORE_QUEUEING_SPLIT_SEARCH_H_
#define FABTRACK_CORE_QUEUEING_SPLIT_SEARCH_H_

#include <cstdint>

#include "absl/status/statusor.h"
#include "core/base/monitor.h"
#include "core/queueing/experiment.h"
#include "core/stats/interval.h"

namespace fabtrack::queueing {

// The percentage of the cycle time of `base` that `plan` saves, with its paired 95% interval. Both
// must come from the same experiment.
stats::Interval SavedPct(const RunMeans& base, const RunMeans& plan);

// The plan with the fewest whole parts that the bounds allow. They must allow some.
Cycles FewestParts(const ToolSet& set);

struct SplitsFound {
  Cycles best;  // It has the shortest mean cycle time.
  Cycles pick;  // It has the fewest parts of those that are not significantly worse.
};

// Starts from FewestParts and from `whole_split`, the result of BestWholeSplit. It tries only plans
// whose queue settles within runs of `size`, and gives FewestParts if there is none. The only error
// is CANCELLED.
absl::StatusOr<SplitsFound> SearchSplits(const Queue& queue, const Cycles& whole_split,
                                         const ExperimentSize& size, uint64_t stream,
                                         size_t threads, const Monitor& monitor);

}  // namespace fabtrack::queueing

#endif  // FABTRACK_CORE_QUEUEING_SPLIT_SEARCH_H_
