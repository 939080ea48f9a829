// Compares PM policies on a line (line.h) by averaging many simulated runs of each, called
// replications. Every policy meets the same random numbers in its n-th run, so the difference
// between two policies is known far more precisely than the result of either.
//
// To search among many candidates, order them with Rank and then pass the winner to Compare.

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

// How much to simulate. A seed gives the same result on any number of threads.
struct Effort {
  size_t replications = 0;  // The runs of each policy.
  uint64_t seed = 0;
  size_t threads = 1;
};

// One policy's mean of each field of Run (run.h), with a 95% confidence interval. An estimate is
// absent if fewer than two runs had a value for it.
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
  // This policy's result less the first policy's, run by run. Both are absent for the first policy.
  Estimate output_difference;
  Estimate cycle_time_difference;
};

// Gives a summary for each policy, in order. The only error is CANCELLED.
absl::StatusOr<std::vector<Summary>> Compare(const Line& line, const std::vector<Policy>& policies,
                                             const Effort& effort, const Monitor& monitor);

// Gives the mean output of each candidate, in order. The best of many is partly the luckiest, so
// confirm it with Compare, which uses other random numbers even for the same seed. The only error
// is CANCELLED.
absl::StatusOr<std::vector<double>> Screen(const Line& line, const std::vector<Policy>& candidates,
                                           const Effort& effort, const Monitor& monitor);

struct Ranking {
  struct Entry {
    size_t candidate = 0;  // Its index.
    double output = 0;
    std::optional<double> cycle_time;  // Absent if no run had any output.
  };

  std::vector<Entry> entries;  // The best first.
  size_t tied = 0;             // How many of the first tie on output; 0 if none do.
};

// Ranks the candidates by mean output, on the same runs as Screen. A line that is not saturated
// puts out what comes in under any policy, so those that tie with the highest output are ranked by
// cycle time. A candidate ties if its output is not significantly lower, or if neither of the two
// turned a wafer away, so that they differ only by the wafers still in the line when a run ends.
// `candidates` must not be empty. The only error is CANCELLED.
absl::StatusOr<Ranking> Rank(const Line& line, const std::vector<Policy>& candidates,
                             const Effort& effort, const Monitor& monitor);

}  // namespace fabtrack::linesim

#endif  // FABTRACK_CORE_LINESIM_STUDY_H_
