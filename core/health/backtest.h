// A backtest shows what the health rule (do a PM when the Alarm of prognosis.h says so) would have
// cost on past lives, next to simpler policies. A life is a run from a renewal to a failure or a
// preventive maintenance (PM); one that did not end in failure is called censored.
//
// The lives are split into a first and a second half. Each half is replayed, with no look ahead,
// under what was learned from the other, so no life is judged by a model that has seen it.

#ifndef FABTRACK_CORE_HEALTH_BACKTEST_H_
#define FABTRACK_CORE_HEALTH_BACKTEST_H_

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "core/base/monitor.h"
#include "core/health/life.h"
#include "core/health/prognosis.h"
#include "core/health/reading.h"

namespace fabtrack::health {

// What one policy comes to over all the lives. Each life ends in one failure or one PM.
struct Outcome {
  double cost_per_period() const { return cost / periods; }

  double cost = 0;     // In the unit of Costs.
  double periods = 0;  // The productive periods that the lives ran under this policy.
  int64_t failures = 0;
  int64_t pms = 0;  // Includes a PM for each censored life that the policy let run to its end.
};

struct Backtest {
  Outcome health;     // The health rule, or the fixed age for a half that has no usable model.
  Outcome fixed_age;  // A PM at the age that was cheapest on the other half.
  Outcome run_to_failure;
  Outcome foresight;  // A PM just before each failure, which no real policy can beat.
  int64_t lives = 0;
  int64_t censored = 0;
  std::vector<std::string> notes;  // A sentence for each reason for caution.
};

// Runs a backtest on lives that are scored already. Each needs a length above 0. Returns
// FAILED_PRECONDITION with fewer than two lives, and CANCELLED if `monitor` cancels.
absl::StatusOr<Backtest> RunBacktest(absl::Span<const Life> lives, const Costs& costs,
                                     const Monitor& monitor);

// A life that is not scored yet. It has a reading for each period, and at least one. The `time` of
// a reading is not an instant but the number of its period, from 1. A failure falls in the last
// period.
struct RawLife {
  std::vector<Reading> readings;
  bool failed = true;
};

// Like the function above, but scores the lives first, over windows of `window` readings. The
// limits of each sensor and recipe are learned from the first 20 periods of each life in the half
// that is learned from.
absl::StatusOr<Backtest> RunBacktest(absl::Span<const RawLife> lives, size_t window,
                                     const Costs& costs, const Monitor& monitor);

// Returns whether the health rule would have cost over a fifth more per period on `lives` than what
// was really done. That happens where scores do not foretell failures, since the rule's cost
// formula takes for granted that a PM helps. The only error is CANCELLED.
absl::StatusOr<bool> Backfires(const Chain& chain, const Costs& costs, absl::Span<const Life> lives,
                               const Monitor& monitor);

}  // namespace fabtrack::health

#endif  // FABTRACK_CORE_HEALTH_BACKTEST_H_
