// Replays past lives under a policy for preventive maintenance (PM), to find what it would have
// cost. A policy is given as the age, in periods, at which it would have done each life's PM.

#ifndef FABTRACK_CORE_HEALTH_REPLAY_H_
#define FABTRACK_CORE_HEALTH_REPLAY_H_

#include <cstdint>
#include <limits>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "core/base/monitor.h"
#include "core/health/backtest.h"
#include "core/health/life.h"
#include "core/health/prognosis.h"

namespace fabtrack::health {

// The age of a PM that is never done.
inline constexpr double kNever = std::numeric_limits<double>::infinity();

// Ends `life` with a PM at `pm_age`, unless it ended before, and adds that to `outcome`.
void Book(const Life& life, double pm_age, const Costs& costs, Outcome& outcome);
// Books each of `lives` with the entry of `pm_ages` at its index.
void Book(absl::Span<const Life> lives, absl::Span<const double> pm_ages, const Costs& costs,
          Outcome& outcome);

// Returns for each life when the chain would have had its PM done, which is `lead` periods after it
// orders one. The only error is CANCELLED.
absl::StatusOr<std::vector<double>> PmAgesByChain(const Chain& chain, const Costs& costs,
                                                  int64_t lead, absl::Span<const Life> lives,
                                                  const Monitor& monitor);

// Returns the age at which a PM gives the lowest cost per period, or kNever, by the Kaplan-Meier
// estimate of survival. There must be at least one life.
double BestFixedAge(absl::Span<const Life> lives, const Costs& costs);

// Deals lives into `folds` folds in turn, the failed ones first, so that each fold gets its share
// of them. Returns the fold of each life.
std::vector<size_t> DealIntoFolds(absl::Span<const Life> lives, size_t folds);

// Returns for each life the best fixed age of the lives outside its fold, of ten. There must be at
// least two lives.
std::vector<double> HeldOutFixedAges(absl::Span<const Life> lives, const Costs& costs);

}  // namespace fabtrack::health

#endif  // FABTRACK_CORE_HEALTH_REPLAY_H_
