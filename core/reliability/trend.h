// Tests whether failures come faster or slower as time goes on (SEMI E10, appendix 2).
//
// Both tests take the exposure (the amount of use, such as productive hours) at which each failure
// occurred, rising and above zero. They assume that, with no trend, the gaps between failures are
// independent and alike; the Laplace test also assumes that they are exponential. With fewer than
// kFewestFailuresForTrend failures there is no verdict and no p-value.

#ifndef FABTRACK_CORE_RELIABILITY_TREND_H_
#define FABTRACK_CORE_RELIABILITY_TREND_H_

#include <cstdint>
#include <optional>

#include "absl/types/span.h"

namespace fabtrack::reliability {

inline constexpr int64_t kFewestFailuresForTrend = 4;

// kGrowth means that reliability grows, so failures become rarer. kDecay means the opposite.
enum class Verdict : uint8_t { kTooFewFailures, kNoTrend, kGrowth, kDecay };

struct TrendTest {
  Verdict verdict = Verdict::kTooFewFailures;
  std::optional<double> statistic;
  std::optional<double> p_value;  // One-sided, in the direction that the data lean.
};

// The reverse arrangement test. Its statistic counts reversals: the pairs of gaps of which the
// later is the longer. For example, the gaps 2, 5, 3 have two. A tie counts as one half, so equal
// gaps show no trend. Each direction is tested one-sided at `confidence`, by the exact distribution
// up to 50 failures and by the normal one beyond.
TrendTest TestReversals(absl::Span<const double> times, double confidence);

// The Laplace test, which compares the mean of the failure times with the middle of the
// observation. Its statistic is about standard normal with no trend, and negative with growth.
// `end` is the exposure at the end of observation. If a failure ended it, leave that failure out of
// `times`.
TrendTest TestLaplace(absl::Span<const double> times, double end, double confidence);

// The second half of TestReversals(): judges a number of reversals that has been counted already.
TrendTest JudgeReversals(double reversals, int64_t failures, double confidence);

// Judges a number of reversals as the standard does (A1-5.3 to A1-5.5): by its table up to 12
// failures, and by Kendall's normal approximation beyond. Near a critical value that can differ
// from JudgeReversals(). The standard covers only the confidences 0.9, 0.95 and 0.99, so any other
// gives nothing.
std::optional<Verdict> StandardVerdict(double reversals, int64_t failures, double confidence);

inline constexpr int64_t kMostFailuresInStandardTable = 12;

}  // namespace fabtrack::reliability

#endif  // FABTRACK_CORE_RELIABILITY_TREND_H_
