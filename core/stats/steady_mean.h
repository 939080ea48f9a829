// Estimates the long-run mean of a simulation's output, with a confidence interval. Two things make
// that harder than for a plain sample: each run starts with a transient (a warm-up that is not
// typical of the long run), and values that are close in time are correlated.
//
// The model is that, after the transient, the replications (independent runs) are alike and
// stationary. The variance of their mean is then given by the spectrum at frequency zero. It is
// estimated from the three lowest cosine transforms of each replication, and from the spread among
// the replications' means.
//
// A control is another output of the same runs whose true mean is known to be 0. Subtracting the
// right multiple of it removes noise without moving the true mean. The multiples are fitted on the
// next higher frequencies, so that they are independent of the estimate of the variance.

#ifndef FABTRACK_CORE_STATS_STEADY_MEAN_H_
#define FABTRACK_CORE_STATS_STEADY_MEAN_H_

#include <vector>

#include "absl/types/span.h"
#include "core/stats/interval.h"

namespace fabtrack::stats {

// A simulation's output, with each run cut into equal stretches of time: series[r][i] is the mean
// of stretch i in replication r. There must be a replication, and all must be equally long.
using Series = std::vector<std::vector<double>>;

// Returns how many stretches to drop from the start as the transient, which is at most half of
// them. By White's marginal standard error rule, it is the number that leaves the smallest standard
// error in the rest.
size_t TransientOf(const Series& series);

// The mean and the lowest cosine transforms of each replication of a series. They are linear in the
// series, so adding or scaling spectra gives the spectrum of the added or scaled series.
class Spectrum {
 public:
  // Uses the stretches from index `first` on, of which there must be at least 64.
  Spectrum(const Series& series, size_t first);

  // Adds `weight` times `other`, which must have as many replications.
  void Add(double weight, const Spectrum& other);
  void Scale(double factor);

  // Subtracts the part of the noise that `controls` explain. Their true means must be 0. It uses
  // the 20 that are most like this series, and does nothing unless they explain over 40% of the
  // power at the frequencies that they are fitted on.
  void Control(absl::Span<const Spectrum> controls);

  double mean() const;

  // Half the width of the two-sided confidence interval around mean().
  double HalfWidth(double confidence) const;

  // Whether the spectrum is flat near frequency zero, as HalfWidth() assumes. If not, the runs are
  // too short for how long their values stay correlated, and the interval is likely too narrow.
  bool IsLevel() const;

 private:
  double LowPower() const;
  std::vector<double> HigherOrdinates() const;

  std::vector<std::vector<double>>
      ordinates_;  // By replication: the mean, then each cosine transform.
};

}  // namespace fabtrack::stats

#endif  // FABTRACK_CORE_STATS_STEADY_MEAN_H_
