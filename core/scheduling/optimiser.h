// Finds schedules for a problem (problem.h). Every schedule from here keeps the rules, except where
// pinned tasks break them.

#ifndef FABTRACK_CORE_SCHEDULING_OPTIMISER_H_
#define FABTRACK_CORE_SCHEDULING_OPTIMISER_H_

#include <cstddef>
#include <cstdint>
#include <functional>

#include "absl/status/statusor.h"
#include "core/base/monitor.h"
#include "core/scheduling/model.h"

namespace fabtrack::scheduling {

// How long to search. The areas share the effort by their numbers of tasks, and one whose search
// has long stopped improving ends early.
struct Effort {
  // The most steps to take. A step tries new starts for a few tasks, in a few microseconds. The
  // same steps and seed give the same schedule on any number of threads. With 0 steps, tasks keep
  // their previous starts where those still fit, and the others are put where they cost least.
  int64_t steps = 0;
  // If set, this limits the search in place of `steps`. It gives the share of the allowed time that
  // has passed, which reaches 1, and is called often and from several threads.
  std::function<double()> time_used;
  uint64_t seed = 0;
  size_t threads = 1;
};

// The schedule to compare with. It takes the tasks by `due`, ties in their order, and gives each
// the first start from `due` on that breaks no rule. Pinned tasks come first.
Starts Baseline(const Model& model);

// Searches for the schedule with the least cost, move costs included (cost.h). By that measure the
// result is never worse than the baseline, nor than the previous starts if all tasks have one and
// they keep the rules. It is not proved to be the best. The only error is CANCELLED.
absl::StatusOr<Starts> Optimise(const Model& model, const Effort& effort, const Monitor& monitor);

}  // namespace fabtrack::scheduling

#endif  // FABTRACK_CORE_SCHEDULING_OPTIMISER_H_
