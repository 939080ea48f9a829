// An experiment is a number of simulated runs (queue_run.h) of one tool set, on which PM plans are
// tried. Every plan meets the same random numbers in its n-th run, so two plans can be compared run
// by run. The results depend on the random stream, and not on the number of threads.
//
// The length and number of the runs follow from the tool set. A run is long against the time that
// the queue takes to forget its empty start, and a plan costs about two million jobs in all, or up
// to four times that where runs must be long.

#ifndef FABTRACK_CORE_QUEUEING_EXPERIMENT_H_
#define FABTRACK_CORE_QUEUEING_EXPERIMENT_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "core/base/monitor.h"
#include "core/queueing/queue_run.h"

namespace fabtrack::queueing {

struct ExperimentSize {
  size_t runs = 0;
  size_t jobs = 0;   // In each run.
  double steps = 0;  // The work of trying one plan, where a job is one step.
};

// A size that suits all of `plans`, which must be stable. Returns FAILED_PRECONDITION if stops so
// outnumber jobs that a run would take too long.
absl::StatusOr<ExperimentSize> SizeFor(const Queue& queue, absl::Span<const Cycles> plans);

// Whether the plan is stable, and runs of this size are long enough for its queue to settle. If
// they are not, as near overload, they understate its cycle time.
bool Settles(const Queue& queue, const ExperimentSize& size, const Cycles& cycles);

// Whether the runs together are long enough to meet even the rarest class of stops many times.
bool MeetsEveryStop(const Queue& queue, const ExperimentSize& size);

// A plan's mean cycle time in each run, in hours.
using RunMeans = std::vector<double>;

class Experiment {
 public:
  // `queue` must outlive the experiment. `stream` names its random numbers.
  Experiment(const Queue& queue, const ExperimentSize& size, uint64_t stream, size_t threads)
      : queue_(&queue), jobs_(size.jobs), stream_(stream), threads_(threads), runs_(size.runs) {}

  // Gives a result for each of `plans`, which must be stable. The only error is CANCELLED.
  absl::StatusOr<std::vector<RunMeans>> Try(absl::Span<const Cycles> plans, const Monitor& monitor);

 private:
  const Queue* queue_;
  size_t jobs_;
  uint64_t stream_;
  size_t threads_;
  std::vector<std::optional<QueueRun>> runs_;  // Each is made by the thread that first needs it.
};

}  // namespace fabtrack::queueing

#endif  // FABTRACK_CORE_QUEUEING_EXPERIMENT_H_
