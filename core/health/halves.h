// Lets a caller replay policies of its own in a backtest, on the same halves of the lives as those
// of backtest.h and without fitting the chain again.

#ifndef FABTRACK_CORE_HEALTH_HALVES_H_
#define FABTRACK_CORE_HEALTH_HALVES_H_

#include <cstdint>
#include <functional>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "core/health/backtest.h"
#include "core/health/fit.h"

namespace fabtrack::health {

// One of the two rounds of a backtest. Its spans are valid only during the call that it is given
// to.
struct Half {
  absl::Span<const Life> training;
  absl::Span<const Life> replayed;
  bool trains_on_first = true;  // Whether `training` is the first half of all the lives.
  const Fit* fit = nullptr;     // Of `training`.
  bool backfires = false;       // What Backfires() said of it.
  // When the policy `health` would have done the PM of each replayed life.
  absl::Span<const double> pm_ages;
};

struct BacktestPlan {
  Costs costs;
  int64_t lead = 0;  // The periods from ordering a PM to doing it.
  // If set, it is called for each half.
  std::function<absl::Status(const Half&, const Monitor&)> also;
};

// These two are as in backtest.h.
absl::StatusOr<Backtest> RunHalves(absl::Span<const Life> lives, const BacktestPlan& plan,
                                   const Monitor& monitor);
absl::StatusOr<Backtest> RunHalves(absl::Span<const RawLife> lives, size_t window,
                                   const BacktestPlan& plan, const Monitor& monitor);

}  // namespace fabtrack::health

#endif  // FABTRACK_CORE_HEALTH_HALVES_H_
