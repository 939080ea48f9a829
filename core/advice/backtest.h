// The whole backtest: the policies of core/health/backtest.h, then the wear model, and then the
// advice that a daemon would give. As there, each half of the lives is replayed under what was
// learned, and chosen, from the other half alone.

#ifndef FABTRACK_CORE_ADVICE_BACKTEST_H_
#define FABTRACK_CORE_ADVICE_BACKTEST_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "core/advice/choice.h"
#include "core/base/monitor.h"
#include "core/health/backtest.h"
#include "core/wear/life.h"

namespace fabtrack::advice {

struct BacktestOptions {
  health::Costs costs;
  int64_t lead = 0;               // The periods from ordering a PM to doing it.
  Method pinned = Method::kNone;  // If it is set, `advised` goes by it.
};

struct Backtest {
  health::Backtest basic;  // It has the notes of all policies.
  // Where a half gives one of these two no model, it is costed as the fixed age.
  health::Outcome wear;
  health::Outcome advised;
  // For `advised`, as learned from each half in turn. Where a daemon would give no advice, the
  // method is kNone and the reason says why.
  std::vector<Choice> choices;
  // The share of the periods of failed lives in which the wear model's 90% interval held the true
  // remaining life. Absent if it gave none.
  std::optional<double> coverage;
};

// Replays lives that are scored already. `raw` must be the same lives as `scored`, in the same
// order. Returns FAILED_PRECONDITION with fewer than two lives, and CANCELLED if `monitor` cancels.
absl::StatusOr<Backtest> RunBacktest(absl::Span<const health::Life> scored,
                                     absl::Span<const wear::Life> raw,
                                     const BacktestOptions& options, const Monitor& monitor);

// Like the function above, but scores the lives for the chain, over windows of `window` readings.
absl::StatusOr<Backtest> RunBacktest(absl::Span<const health::RawLife> lives, size_t window,
                                     const BacktestOptions& options, const Monitor& monitor);

}  // namespace fabtrack::advice

#endif  // FABTRACK_CORE_ADVICE_BACKTEST_H_
