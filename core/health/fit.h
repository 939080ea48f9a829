// Fits the chain to the lives of like entities, by maximum likelihood.
//
// A censored life adds its steps and no failure. Each row has a prior worth one step: to the same
// or a neighbouring band, or to failure as often as from the next better band. So a bad band that
// was never seen is not taken for a safe one.

#ifndef FABTRACK_CORE_HEALTH_FIT_H_
#define FABTRACK_CORE_HEALTH_FIT_H_

#include <cstdint>
#include <optional>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "core/base/monitor.h"
#include "core/health/chain.h"
#include "core/health/life.h"

namespace fabtrack::health {

inline constexpr int64_t kMinFailures = 5;

struct Fit {
  std::optional<Chain> chain;  // None with fewer than kMinFailures.
  int64_t lives = 0;           // Those with a step to learn from.
  int64_t failures = 0;        // Those that came after a known band.
  int64_t steps = 0;

  bool operator==(const Fit&) const = default;
};

// The only error is CANCELLED.
absl::StatusOr<Fit> FitChain(absl::Span<const Life> lives, const Monitor& monitor);

}  // namespace fabtrack::health

#endif  // FABTRACK_CORE_HEALTH_FIT_H_
