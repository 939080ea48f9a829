// Quantiles of the distributions that confidence bounds rest on. The quantile at a probability p is
// the value that the variable stays below with chance p. The caller must check the arguments, since
// Boost.Math, which does the work, throws on those out of range.

#ifndef FABTRACK_CORE_STATS_QUANTILES_H_
#define FABTRACK_CORE_STATS_QUANTILES_H_

namespace fabtrack::stats {

// Requires 0 < probability < 1 and degrees_of_freedom > 0.
double ChiSquareQuantile(double probability, double degrees_of_freedom);

// Requires 0 < probability < 1 and degrees_of_freedom > 0.
double StudentQuantile(double probability, double degrees_of_freedom);

// The quantile of the product of two independent gamma variables of scale 1, found numerically.
// Requires shapes of at least 1. A probability within 1e-9 of 0 or 1 is taken as 1e-9 from it.
double GammaProductQuantile(double probability, double first_shape, double second_shape);

// The quantile of the standard normal distribution. Requires 0 < probability < 1.
double NormalQuantile(double probability);

// The chance that a standard normal variable is at most `at_most`.
double NormalProbability(double at_most);

}  // namespace fabtrack::stats

#endif  // FABTRACK_CORE_STATS_QUANTILES_H_
