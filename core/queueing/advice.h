// Decides which PM plan to advise for a tool set, in the terms of model.h.
//
// The formula takes up times to be exponential, but real PMs come by the calendar and in turn among
// the tools. From three tools up it overstates the gain of splitting a PM, and for larger sets its
// best plan can be a loss. So the formula only proposes, and a simulation with calendar PMs
// decides:
//
// 1. A search tries the unsplit plan, the formula's whole split and its neighbours, all on the same
//    random numbers, and goes on to the neighbours of the best.
// 2. Of the plans that are not significantly worse than the best, it picks the one with
//    fewest parts.
// 3. The best of many is partly the luckiest, so the pick is compared with today's plan on fresh
//    random numbers. It is advised if its gain is significant there. Failing that, the best is held
//    to the same test, and failing that, today's plan is advised.
//
// "Significant" means that a paired 95% interval leaves out zero. The search does not look at
// today's plan, so once the advice has become today's plan, it is advised again.

#ifndef FABTRACK_CORE_QUEUEING_ADVICE_H_
#define FABTRACK_CORE_QUEUEING_ADVICE_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/monitor.h"
#include "core/queueing/optimiser.h"
#include "core/stats/interval.h"

namespace fabtrack::queueing {

// A plan, and how it did on the fresh random numbers.
struct TestedPlan {
  Cycles cycles;
  std::optional<stats::Interval> cycle_time;  // In hours. Absent if it could not be simulated.
  // The percentage of today's cycle time that it saves. Absent if either could not be simulated,
  // except that today's own plan always saves 0.
  std::optional<stats::Interval> saved_pct;
};

struct Advice {
  TestedPlan advised;
  TestedPlan today;
  TestedPlan whole_split;
  std::vector<std::string> notes;  // What a planner should know of it, in sentences.
};

// `whole_split` is the result of BestWholeSplit. If today's plan is unstable or outside the bounds,
// it cannot stay, and the pick is advised whatever it saves. A seed gives the same advice on any
// number of threads. The only error is CANCELLED.
absl::StatusOr<Advice> Advise(const ToolSet& set, const Cycles& whole_split, uint64_t seed,
                              size_t threads, const Monitor& monitor);

}  // namespace fabtrack::queueing

#endif  // FABTRACK_CORE_QUEUEING_ADVICE_H_
