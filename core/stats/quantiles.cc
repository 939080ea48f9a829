#include "core/stats/quantiles.h"

#include <boost/math/distributions/chi_squared.hpp>

namespace fabtrack::stats {

double ChiSquareQuantile(double probability, double degrees_of_freedom) {
  return quantile(boost::math::chi_squared(degrees_of_freedom), probability);
}

}  // namespace fabtrack::stats
