// What the health rule would have saved on past lives. Each half of them is replayed, with no look
// ahead, under what was learned from the other.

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

struct Outcome {
  double cost_per_period() const { return cost / periods; }

  double cost = 0;
  double periods = 0;
  int64_t failures = 0;
  int64_t pms = 0;  // With those that ended the censored lives.
};

struct Backtest {
  Outcome health;
  Outcome fixed_age;
  Outcome run_to_failure;
  Outcome foresight;  // A PM just before each failure.
  int64_t lives = 0;
  int64_t censored = 0;
  std::vector<std::string> notes;
};

// For lives that are scored already. Each needs a length above 0.
absl::StatusOr<Backtest> RunBacktest(absl::Span<const Life> lives, const Costs& costs,
                                     const Monitor& monitor);

// A reading for each period, with its number from 1 as its time. A failure falls in the last.
struct RawLife {
  std::vector<Reading> readings;
  bool failed = true;
};

// Learns the limits too, from the first 20 periods of the training lives.
absl::StatusOr<Backtest> RunBacktest(absl::Span<const RawLife> lives, size_t window,
                                     const Costs& costs, const Monitor& monitor);

// Whether the rule would have cost clearly more on `lives` than what was really done. That happens
// where scores foretell nothing, since the formula takes for granted that a PM helps.
absl::StatusOr<bool> Backfires(const Chain& chain, const Costs& costs, absl::Span<const Life> lives,
                               const Monitor& monitor);

}  // namespace fabtrack::health

#endif  // FABTRACK_CORE_HEALTH_BACKTEST_H_
