#include "core/stats/quantiles.h"

#include <boost/math/distributions/chi_squared.hpp>
#include <boost/math/distributions/normal.hpp>

namespace fabtrack::stats {

double ChiSquareQuantile(double probability, double degrees_of_freedom) {
  return quantile(boost::math::chi_squared(degrees_of_freedom), probability);
}

double NormalQuantile(double probability) { return quantile(boost::math::normal(), probability); }

double NormalProbability(double at_most) { return cdf(boost::math::normal(), at_most); }

}  // namespace fabtrack::stats
