// Compares policies over many runs, and searches a grid of them.

#ifndef FABTRACK_CORE_LINESIM_STUDY_H_
#define FABTRACK_CORE_LINESIM_STUDY_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/monitor.h"
#include "core/linesim/line.h"
#include "core/stats/interval.h"

namespace fabtrack::linesim {

// A seed gives the same result on any number of threads.
struct Effort {
  size_t replications = 0;
  uint64_t seed = 0;
  size_t threads = 1;
};

// Intervals are at 95%. One is absent where under two runs had anything to average.
struct Summary {
  using Estimate = std::optional<stats::Interval>;

  Estimate output;
  Estimate turned_away;
  Estimate wip;
  Estimate cycle_time;
  Estimate availability;
  Estimate pms;
  Estimate failures;
  Estimate pm_held;
  // Less that of the first policy in the same run, which is far more precise than either.
  Estimate output_difference;
  Estimate cycle_time_difference;
};

// The only error of either is CANCELLED.
absl::StatusOr<std::vector<Summary>> Compare(const Line& line, const std::vector<Policy>& policies,
                                             const Effort& effort, const Monitor& monitor);

// The mean output of each candidate. The best of many is partly the luckiest, so it must be
// confirmed by Compare, which shares no random numbers with this.
absl::StatusOr<std::vector<double>> Screen(const Line& line, const std::vector<Policy>& candidates,
                                           const Effort& effort, const Monitor& monitor);

}  // namespace fabtrack::linesim

#endif  // FABTRACK_CORE_LINESIM_STUDY_H_
