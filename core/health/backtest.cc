#include "core/health/backtest.h"

#include "core/base/status_macros.h"
#include "core/health/halves.h"
#include "core/health/replay.h"

namespace fabtrack::health {

absl::StatusOr<Backtest> RunBacktest(absl::Span<const Life> lives, const Costs& costs,
                                     const Monitor& monitor) {
  return RunHalves(lives, {costs}, monitor);
}

absl::StatusOr<Backtest> RunBacktest(absl::Span<const RawLife> lives, size_t window,
                                     const Costs& costs, const Monitor& monitor) {
  return RunHalves(lives, window, {costs}, monitor);
}

absl::StatusOr<bool> Backfires(const Chain& chain, const Costs& costs, absl::Span<const Life> lives,
                               const Monitor& monitor) {
  // Once the rule is followed it censors most lives itself, and its next fit can only look a
  // little dearer than that.
  constexpr double kMargin = 1.2;
  ASSIGN_OR_RETURN(const std::vector<double> pm_ages,
                   PmAgesByChain(chain, costs, /*lead=*/0, lives, monitor));
  Outcome by_rule;
  Book(lives, pm_ages, costs, by_rule);
  Outcome as_it_was;
  for (const Life& life : lives) Book(life, kNever, costs, as_it_was);
  return by_rule.cost_per_period() > kMargin * as_it_was.cost_per_period();
}

}  // namespace fabtrack::health
