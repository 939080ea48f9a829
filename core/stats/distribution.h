// Probability distributions of durations, such as the time to repair a tool. A duration is never
// negative, and is in whatever unit the caller gave the parameters in.

#ifndef FABTRACK_CORE_STATS_DISTRIBUTION_H_
#define FABTRACK_CORE_STATS_DISTRIBUTION_H_

#include <functional>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/stats/random.h"

namespace fabtrack::stats {

// A distribution that can be both sampled and integrated. Get one from the functions below.
struct Distribution {
  double Draw(Random& random) const { return fixed ? *fixed : draw(random); }

  double mean = 0;
  std::optional<double> fixed;             // Set if the duration is a constant.
  std::function<double(Random&)> draw;     // May be null if `fixed` is set, so call Draw().
  std::function<double(double)> survival;  // The chance that the duration exceeds the argument.
  // The durations at which to split a numerical integral of `survival`, in rising order. They
  // include its jumps and corners, and beyond the last one it is zero or negligible.
  std::vector<double> breaks;
  bool is_exponential = false;
};

// Returns the distribution of `factor` times a duration from `plain`. Requires factor > 0.
Distribution Scaled(const Distribution& plain, double factor);

// One term of a density at time t: coefficient * t^power * exp(-rate * t).
struct Term {
  double coefficient = 0;
  int power = 0;
  double rate = 0;
};

// The part of a density between two durations, where it is the sum of `terms`. The t of each term
// counts from 0, not from `from`.
struct Piece {
  double from = 0;
  double to = 0;  // It may be infinite if every rate is above 0.
  std::vector<Term> terms;
};

// One possible value of a discrete distribution. Weights are relative and need not add up to 1.
struct Atom {
  double value = 0;
  double weight = 1;
};

// Each function below returns INVALID_ARGUMENT for parameters out of range, with a message that
// says what they must be. `cv` is the coefficient of variation: the standard deviation divided by
// the mean, from 0 to 10. A cv under 0.001, or a uniform or triangular range of no width, gives a
// constant.
absl::StatusOr<Distribution> Deterministic(double value);
absl::StatusOr<Distribution> Uniform(double min, double max);
absl::StatusOr<Distribution> Triangular(double min, double mode, double max);
absl::StatusOr<Distribution> Gamma(double mean, double cv);  // Exponential at a cv of 1.

// The sum of a whole number of equal exponential phases. `mean` is the mean of the sum.
absl::StatusOr<Distribution> Erlang(double phases, double mean);

absl::StatusOr<Distribution> Lognormal(double mean, double cv);
absl::StatusOr<Distribution> Weibull(double shape, double scale);

// An exponential distribution, given that its value lies between `min` and `max`.
absl::StatusOr<Distribution> TruncatedExponential(double rate, double min, double max);

absl::StatusOr<Distribution> Discrete(std::vector<Atom> atoms);

// A density that is given piece by piece, and is 0 between pieces. The pieces must be in rising
// order and must not overlap. The density must be nowhere negative and integrate to 1 within 0.001.
absl::StatusOr<Distribution> Expolynomial(std::vector<Piece> pieces);

}  // namespace fabtrack::stats

#endif  // FABTRACK_CORE_STATS_DISTRIBUTION_H_
