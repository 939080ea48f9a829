// Quantiles of the distributions that confidence bounds rest on.

#ifndef FABTRACK_CORE_STATS_QUANTILES_H_
#define FABTRACK_CORE_STATS_QUANTILES_H_

namespace fabtrack::stats {

// Requires 0 < probability < 1 and degrees_of_freedom > 0.
double ChiSquareQuantile(double probability, double degrees_of_freedom);

// Requires 0 < probability < 1 and degrees_of_freedom > 0.
double StudentQuantile(double probability, double degrees_of_freedom);

// Of the product of two independent gamma variables of scale 1. Requires shapes of at least 1.
double GammaProductQuantile(double probability, double first_shape, double second_shape);

// For the standard normal distribution. The quantile requires 0 < probability < 1.
double NormalQuantile(double probability);
double NormalProbability(double at_most);

}  // namespace fabtrack::stats

#endif  // FABTRACK_CORE_STATS_QUANTILES_H_
