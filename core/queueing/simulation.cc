#include "core/queueing/simulation.h"

#include <vector>

#include "core/base/parallel.h"
#include "core/base/status_macros.h"
#include "core/queueing/experiment.h"

namespace fabtrack::queueing {

absl::StatusOr<Simulated> Simulate(const ToolSet& set, const Cycles& cycles, UpTimes up_times,
                                   uint64_t seed, const Monitor& monitor) {
  ASSIGN_OR_RETURN(const Queue queue, Queue::Of(set, up_times));
  ASSIGN_OR_RETURN(ExperimentSize size, SizeFor(queue, {cycles}));
  size.runs *= 2;  // A plan alone has no partner to cancel its noise.
  ASSIGN_OR_RETURN(const std::vector<RunMeans> means,
                   Experiment(queue, size, seed, CoreCount()).Try({cycles}, monitor));
  return Simulated{stats::MeanOf(means[0]).value_or(stats::Interval()),
                   !Settles(queue, size, cycles) || !MeetsEveryStop(queue, size)};
}

}  // namespace fabtrack::queueing
