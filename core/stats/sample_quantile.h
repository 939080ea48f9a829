// Quantiles of observed values.

#ifndef FABTRACK_CORE_STATS_SAMPLE_QUANTILE_H_
#define FABTRACK_CORE_STATS_SAMPLE_QUANTILE_H_

#include <algorithm>
#include <cmath>
#include <vector>

namespace fabtrack::stats {

// Returns the one of `values` whose rank is nearest to `share` of the way from the least to the
// greatest, or 0 if there are none. The time is linear in their number.
inline double SampleQuantile(std::vector<double> values, double share) {
  if (values.empty()) return 0;
  const auto nth = values.begin() + std::lround(share * static_cast<double>(values.size() - 1));
  std::ranges::nth_element(values, nth);
  return *nth;
}

}  // namespace fabtrack::stats

#endif  // FABTRACK_CORE_STATS_SAMPLE_QUANTILE_H_
