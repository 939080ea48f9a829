// Simulates one run of a tool set's queue, in the terms of model.h. A run keeps its random numbers,
// so that any number of PM plans can meet the same jobs and the same breakdowns. The plans then
// differ by far less than two runs do, and only the first pays for drawing the numbers.
//
// Jobs are served in order, each by the first tool that is up and free, and a stop suspends the job
// in work. A stop that comes due during another follows it. experiment.h averages many runs.

#ifndef FABTRACK_CORE_QUEUEING_QUEUE_RUN_H_
#define FABTRACK_CORE_QUEUEING_QUEUE_RUN_H_

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "core/queueing/simulation.h"
#include "core/stats/distribution.h"

namespace fabtrack::queueing {

// What all the runs of a tool set have in common. Each distribution is a gamma distribution with a
// mean of 1, which a run scales. "Stop classes" are the PM classes and then the breakdowns.
struct Queue {
  // `set` must have passed Validate.
  static absl::StatusOr<Queue> Of(const ToolSet& set, UpTimes up_times);

  ToolSet set;
  UpTimes up_times = UpTimes::kCalendar;
  stats::Distribution between_arrivals;
  stats::Distribution service;
  stats::Distribution between_stops;
  std::vector<stats::Distribution> stop_durations;  // One for each stop class.
  // The tools have stops for this many hours before the first job, so that they do not all start
  // up.
  double lead_hours = 0;
};

// An endless list of draws from one distribution, made as they are asked for.
class Draws {
 public:
  // `distribution` must outlive the list.
  Draws(const stats::Distribution& distribution, const stats::Random& random)
      : distribution_(&distribution), random_(random) {}

  double At(size_t index) {
    if (index >= values_.size()) DrawThrough(index);
    return values_[index];
  }
  void Reserve(size_t count) { values_.reserve(count); }

 private:
  void DrawThrough(size_t index);

  const stats::Distribution* distribution_;
  stats::Random random_;
  std::vector<float> values_;
};

// The random numbers of one stop class in one run. Tool k of m takes the draws k, k + m, k + 2m and
// so on, so what it meets does not depend on the other tools or classes.
struct StopDraws {
  double phase = 0;  // The share of a cycle at which the first tool's first calendar PM comes.
  Draws gaps;
  Draws durations;
};

// Not thread-safe, but different runs may be used at the same time.
class QueueRun {
 public:
  // `queue` must outlive the run. `stream` names its random numbers.
  QueueRun(const Queue& queue, size_t jobs, uint64_t stream);

  // The mean cycle time of the jobs under a stable plan. The queue starts empty, so the first tenth
  // of them is left out.
  double MeanCycleTime(const Cycles& cycles);

 private:
  const Queue* queue_;
  size_t jobs_;
  Draws between_arrivals_;
  Draws services_;
  std::vector<StopDraws> stops_;
};

}  // namespace fabtrack::queueing

#endif  // FABTRACK_CORE_QUEUEING_QUEUE_RUN_H_
