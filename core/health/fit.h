// Fits the Markov chain of chain.h to the past lives of like entities, by maximum likelihood. All
// the lives are assumed to follow the same chain.
//
// The data are steps: an entity's health band in one period, and its band or its failure in the
// next. A period with no known band gives no step. A life that did not end in failure (a censored
// one) adds its steps and no failure.
//
// Each band also gets a prior worth one step: to the same or a neighbouring band, or to failure as
// often as from the next better band. So a bad band that was never seen is not taken for a safe
// one.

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

// A fitted chain, and how much data it rests on.
struct Fit {
  std::optional<Chain> chain;  // Absent if `failures` is below kMinFailures.
  int64_t lives = 0;           // The lives that had a step to learn from.
  int64_t failures = 0;        // The failures that came right after a known band.
  int64_t steps = 0;

  bool operator==(const Fit&) const = default;
};

// Too little data is no error, but gives a Fit with no chain. The only error is CANCELLED.
absl::StatusOr<Fit> FitChain(absl::Span<const Life> lives, const Monitor& monitor);

}  // namespace fabtrack::health

#endif  // FABTRACK_CORE_HEALTH_FIT_H_
