#include "core/stats/quantiles.h"

#include <algorithm>
#include <array>
#include <boost/math/distributions/chi_squared.hpp>
#include <boost/math/distributions/normal.hpp>
#include <boost/math/distributions/students_t.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <cstdint>

namespace fabtrack::stats {

double ChiSquareQuantile(double probability, double degrees_of_freedom) {
  return quantile(boost::math::chi_squared(degrees_of_freedom), probability);
}

// Averages over the logarithm of the first factor. Its density is smooth and dies out quickly, so a
// few equal steps give ten digits.
double GammaProductQuantile(double probability, double first_shape, double second_shape) {
  namespace math = boost::math;
  constexpr double kTail = 1e-12;
  constexpr int kSteps = 32;
  const math::policies::policy<math::policies::promote_double<false>> fast;
  const double low = std::log(math::gamma_p_inv(first_shape, kTail, fast));
  const double high = std::log(math::gamma_q_inv(first_shape, kTail, fast));
  const double step = (high - low) / kSteps;
  std::array<double, kSteps> firsts = {};
  std::array<double, kSteps> weights = {};
  for (int i = 0; i < kSteps; ++i) {
    firsts[i] = std::exp(low + ((i + 0.5) * step));
    weights[i] = step * firsts[i] * math::gamma_p_derivative(first_shape, firsts[i], fast);
  }
  const auto excess = [&](double log_product) {
    double sum = -std::clamp(probability, 1e3 * kTail, 1 - (1e3 * kTail));
    for (int i = 0; i < kSteps; ++i) {
      sum += weights[i] * math::gamma_p(second_shape, std::exp(log_product) / firsts[i], fast);
    }
    return sum;
  };
  uintmax_t iterations = 100;
  const auto root = math::tools::toms748_solve(
      excess, low + std::log(math::gamma_p_inv(second_shape, kTail, fast)),
      high + std::log(math::gamma_q_inv(second_shape, kTail, fast)),
      [](double a, double b) { return b - a < 1e-10; }, iterations);
  return std::exp(root.first);
}

double StudentQuantile(double probability, double degrees_of_freedom) {
  return quantile(boost::math::students_t(degrees_of_freedom), probability);
}

double NormalQuantile(double probability) { return quantile(boost::math::normal(), probability); }

double NormalProbability(double at_most) { return cdf(boost::math::normal(), at_most); }

}  // namespace fabtrack::stats
