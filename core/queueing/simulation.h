// Simulates a tool set's queue, to show how far its formula can be trusted.
//
// Jobs are served in order, each by the first tool that is up and free, and a stop suspends the job
// in work. Times between arrivals, of service and of stops are gamma with the given variation.

#ifndef FABTRACK_CORE_QUEUEING_SIMULATION_H_
#define FABTRACK_CORE_QUEUEING_SIMULATION_H_

#include <cstdint>
#include <optional>

#include "absl/status/statusor.h"
#include "core/base/monitor.h"
#include "core/queueing/optimiser.h"
#include "core/stats/interval.h"

namespace fabtrack::queueing {

enum class UpTimes : uint8_t {
  kExponential,  // As the formula assumes.
  kCalendar,     // PMs come on time and in turn among the tools; breakdowns at random.
};

struct Simulated {
  stats::Interval cycle_time;  // At 95%.
  bool is_short = false;       // A run spans too few of the longest cycle to be sure of.
};

// `cycles` must be stable. The result depends on the seed alone, not on the threads.
absl::StatusOr<Simulated> Simulate(const ToolSet& set, const Cycles& cycles, UpTimes up_times,
                                   uint64_t seed, const Monitor& monitor);

}  // namespace fabtrack::queueing

#endif  // FABTRACK_CORE_QUEUEING_SIMULATION_H_
