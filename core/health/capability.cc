#include "core/health/capability.h"

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <map>

#include "core/stats/quantiles.h"

namespace fabtrack::health {
namespace {

// The squared radius that holds as much of a normal distribution as three sigma do in one
// dimension. It costs more than all the rest of a score, so it is remembered.
double NaturalRadiusSquared(Eigen::Index sensors) {
  thread_local std::map<Eigen::Index, double> known;
  const auto [entry, is_new] = known.try_emplace(sensors);
  if (is_new) entry->second = stats::ChiSquareQuantile(0.9973, static_cast<double>(sensors));
  return entry->second;
}

}  // namespace

double Mci(absl::Span<const double> scaled, size_t readings) {
  const auto n = static_cast<Eigen::Index>(readings);
  const auto p = static_cast<Eigen::Index>(scaled.size() / readings);
  const Eigen::Map<const Eigen::MatrixXd> z(scaled.data(), n, p);
  const Eigen::ArrayXd mean_squares = z.colwise().squaredNorm() / static_cast<double>(n);
  const double worst_sensor = 1 / (3 * std::sqrt(mean_squares.maxCoeff()));
  if (mean_squares.minCoeff() == 0) return worst_sensor;  // The data has no volume.

  // The matrix of the sensors' mean products, scaled to a unit diagonal. Dividing by n + p in place
  // of n shrinks the correlations, which keeps it positive definite however few the readings.
  const Eigen::MatrixXd unit = z * mean_squares.rsqrt().matrix().asDiagonal();
  Eigen::MatrixXd shrunk = unit.transpose().lazyProduct(unit) / static_cast<double>(n + p);
  shrunk.diagonal().setOnes();
  const Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>> factor(shrunk);
  const double log_determinant =
      mean_squares.log().sum() + (2 * factor.matrixLLT().diagonal().array().log().sum());
  const double volume_index =
      std::exp(-log_determinant / (2.0 * p)) / std::sqrt(NaturalRadiusSquared(p));
  return std::min(volume_index, worst_sensor);
}

double ScoreOf(double mci) { return -100 * std::expm1(-std::pow(mci / 1.22397, 2.23439)); }

}  // namespace fabtrack::health
