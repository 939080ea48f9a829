// Simulates a tool set's queue under a PM plan, to show how far the formula of model.h can be
// trusted for it.
//
// Jobs are served in order, each by the first tool that is up and free, and a stop suspends the job
// in work. The times between arrivals, of service and of stops are gamma distributed, with the
// set's means and cvs. There are many runs, each of which starts empty and leaves out its first
// tenth of jobs.

#ifndef FABTRACK_CORE_QUEUEING_SIMULATION_H_
#define FABTRACK_CORE_QUEUEING_SIMULATION_H_

#include <cstdint>
#include <optional>

#include "absl/status/statusor.h"
#include "core/base/monitor.h"
#include "core/queueing/optimiser.h"
#include "core/stats/interval.h"

namespace fabtrack::queueing {

// How the simulation decides when a tool stops.
enum class UpTimes : uint8_t {
  kExponential,  // After an exponential time up, as the formula assumes.
  kCalendar,     // PMs come on time and in turn among the tools; breakdowns at random.
};

struct Simulated {
  stats::Interval cycle_time;  // The mean in hours, with its 95% confidence interval.
  // Set if the runs were short against the rarest stops or the time that the queue takes to settle.
  // The interval may then miss the true mean.
  bool is_short = false;
};

// `cycles` must be a stable plan for `set`. A seed gives the same result on any number of threads.
// Returns FAILED_PRECONDITION if stops so outnumber jobs that a run would take too long, and
// CANCELLED if `monitor` asks to stop.
absl::StatusOr<Simulated> Simulate(const ToolSet& set, const Cycles& cycles, UpTimes up_times,
                                   uint64_t seed, const Monitor& monitor);

}  // namespace fabtrack::queueing

#endif  // FABTRACK_CORE_QUEUEING_SIMULATION_H_
