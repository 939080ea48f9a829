// Whether failures come faster or slower as time goes on (SEMI E10, appendix 2).
//
// Both tests take the times of failure on a clock of exposure, rising and above zero. They assume
// only that, with no trend, the gaps between failures are independent and alike; the Laplace test
// also that they are exponential.

#ifndef FABTRACK_CORE_RELIABILITY_TREND_H_
#define FABTRACK_CORE_RELIABILITY_TREND_H_

#include <cstdint>
#include <optional>

#include "absl/types/span.h"

namespace fabtrack::reliability {

inline constexpr int64_t kFewestFailuresForTrend = 4;

enum class Verdict : uint8_t { kTooFewFailures, kNoTrend, kGrowth, kDecay };

struct TrendTest {
  Verdict verdict = Verdict::kTooFewFailures;
  std::optional<double> statistic;
  std::optional<double> p_value;  // One-sided, in the direction that the data lean.
};

// The reverse arrangement test. Its statistic counts the pairs of gaps of which the later is the
// longer, and a tie as one half, so equal gaps show no trend. Each direction is tested one-sided at
// `confidence`, by the exact distribution up to 50 failures and by the normal one beyond.
TrendTest TestReversals(absl::Span<const double> times, double confidence);

// The statistic is standard normal with no trend, and negative with growth. `end` is the exposure
// at the end of observation; leave out a failure that ended it.
TrendTest TestLaplace(absl::Span<const double> times, double end, double confidence);

// The verdict of the reverse arrangement test alone.
TrendTest JudgeReversals(double reversals, int64_t failures, double confidence);

}  // namespace fabtrack::reliability

#endif  // FABTRACK_CORE_RELIABILITY_TREND_H_
