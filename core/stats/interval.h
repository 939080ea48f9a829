// A mean with its confidence interval, from independent replications.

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

// Student's two-sided interval. Values that are NaN are left out; none if under two remain.
std::optional<Interval> MeanOf(absl::Span<const double> values, double confidence = 0.95);

}  // namespace fabtrack::stats

#endif  // FABTRACK_CORE_STATS_INTERVAL_H_
