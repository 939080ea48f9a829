// Distributions of durations.

#ifndef FABTRACK_CORE_STATS_DISTRIBUTION_H_
#define FABTRACK_CORE_STATS_DISTRIBUTION_H_

#include <functional>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/stats/random.h"

namespace fabtrack::stats {

struct Distribution {
  double Draw(Random& random) const { return fixed ? *fixed : draw(random); }

  double mean = 0;
  std::optional<double> fixed;  // Set if it never varies.
  std::function<double(Random&)> draw;
  std::function<double(double)> survival;  // The chance of more than a duration.
  // Where `survival` is not smooth, rising. By the last it has all but vanished.
  std::vector<double> breaks;
  bool is_exponential = false;
};

Distribution Scaled(const Distribution& plain, double factor);

// A term c t^n e^(-rt) of a density.
struct Term {
  double coefficient = 0;
  int power = 0;
  double rate = 0;
};

struct Piece {
  double from = 0;
  double to = 0;  // It may be infinite if every rate is above 0.
  std::vector<Term> terms;
};

struct Atom {
  double value = 0;
  double weight = 1;
};

// An error says what the parameters must be.
absl::StatusOr<Distribution> Deterministic(double value);
absl::StatusOr<Distribution> Uniform(double min, double max);
absl::StatusOr<Distribution> Triangular(double min, double mode, double max);
absl::StatusOr<Distribution> Gamma(double mean, double cv);  // Exponential at a cv of 1.
absl::StatusOr<Distribution> Erlang(double phases, double mean);
absl::StatusOr<Distribution> Lognormal(double mean, double cv);
absl::StatusOr<Distribution> Weibull(double shape, double scale);
absl::StatusOr<Distribution> TruncatedExponential(double rate, double min, double max);
absl::StatusOr<Distribution> Discrete(std::vector<Atom> atoms);
absl::StatusOr<Distribution> Expolynomial(std::vector<Piece> pieces);

}  // namespace fabtrack::stats

#endif  // FABTRACK_CORE_STATS_DISTRIBUTION_H_
