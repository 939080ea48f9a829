#include "core/stats/interval.h"

#include <cmath>

#include "core/stats/quantiles.h"

namespace fabtrack::stats {

std::optional<Interval> MeanOf(absl::Span<const double> values, double confidence) {
  double count = 0;
  double mean = 0;
  double squares = 0;
  for (const double value : values) {
    if (std::isnan(value)) continue;
    const double step = value - mean;
    mean += step / ++count;
    squares += step * (value - mean);
  }
  if (count < 2) return std::nullopt;
  const double half =
      StudentQuantile((1 + confidence) / 2, count - 1) * std::sqrt(squares / (count - 1) / count);
  return Interval{mean, mean - half, mean + half};
}

}  // namespace fabtrack::stats
