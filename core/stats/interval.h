// A mean with its confidence interval, from independent values such as the results of a
// simulation's replications (runs that differ only in their random numbers).

#ifndef FABTRACK_CORE_STATS_INTERVAL_H_
#define FABTRACK_CORE_STATS_INTERVAL_H_

#include <optional>

#include "absl/types/span.h"

namespace fabtrack::stats {

struct Interval {
  double mean = 0;
  double lower = 0;
  double upper = 0;
};

// Returns the mean of `values` with Student's two-sided interval, which assumes that the mean is
// roughly normal. Values that are NaN are left out, and the result is absent if fewer than two
// remain. Equal values give an interval of no width. Requires 0 < confidence < 1.
std::optional<Interval> MeanOf(absl::Span<const double> values, double confidence = 0.95);

}  // namespace fabtrack::stats

#endif  // FABTRACK_CORE_STATS_INTERVAL_H_
