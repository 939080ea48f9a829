// The long-run mean of simulated output, which starts with a transient and is correlated over time.
//
// The variance of a mean is the spectrum at frequency zero. It is estimated from the lowest cosine
// transforms of each replication and from the spread among them. Controls are fitted on the next
// higher frequencies, so that their weights are independent of that estimate.

#ifndef FABTRACK_CORE_STATS_STEADY_MEAN_H_
#define FABTRACK_CORE_STATS_STEADY_MEAN_H_

#include <vector>

#include "absl/types/span.h"
#include "core/stats/interval.h"

namespace fabtrack::stats {

// The means of equal stretches of time, by replication and then by stretch.
using Series = std::vector<std::vector<double>>;

// How many stretches to drop, by White's marginal standard error rule: at most half.
size_t TransientOf(const Series& series);

class Spectrum {
 public:
  // It needs 64 stretches from `first` on.
  Spectrum(const Series& series, size_t first);

  // Adds `weight` times another.
  void Add(double weight, const Spectrum& other);
  void Scale(double factor);

  // Takes out what the controls explain. Their true means must be 0.
  void Control(absl::Span<const Spectrum> controls);

  double mean() const;
  double HalfWidth(double confidence) const;
  // Whether it is level towards zero. If not, the runs are too short for their correlations.
  bool IsLevel() const;

 private:
  double LowPower() const;
  std::vector<double> HigherOrdinates() const;

  std::vector<std::vector<double>>
      ordinates_;  // By replication: the mean, then each cosine transform.
};

}  // namespace fabtrack::stats

#endif  // FABTRACK_CORE_STATS_STEADY_MEAN_H_
