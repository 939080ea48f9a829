#include "core/wear/index.h"

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <cmath>

#include "core/wear/modes.h"
#include "core/wear/smoother.h"

namespace fabtrack::wear {
namespace {

// These two are shares of the usual life.
constexpr double kRegressionMemory = 0.03;
constexpr double kWeightReach = 0.07;

constexpr double kLeastWeight = 0.002;
constexpr double kIndexRidge = 0.2;

Mode FitMode(absl::Span<const Failure* const> failures, const std::vector<size_t>& members) {
  const Eigen::Index sensors = std::ssize(failures.front()->signature);
  const Eigen::Index width = sensors + 2;
  Eigen::MatrixXd moments = Eigen::MatrixXd::Zero(width, width);
  Eigen::VectorXd at_failure = Eigen::VectorXd::Zero(sensors);
  for (const size_t member : members) {
    const Failure& failure = *failures[member];
    moments.selfadjointView<Eigen::Lower>().rankUpdate(
        Eigen::MatrixXd::Map(failure.rows.data(), width, std::ssize(failure.rows) / width));
    at_failure += Eigen::VectorXd::Map(failure.signature.data(), sensors) / members.size();
  }
  moments /= static_cast<double>(moments(0, 0));  // The weights now add up to 1.
  Eigen::MatrixXd normal = moments.topLeftCorner(sensors + 1, sensors + 1);
  normal.diagonal().tail(sensors).array() += kIndexRidge;
  const Eigen::VectorXd right = moments.row(sensors + 1).head(sensors + 1);
  const Eigen::VectorXd solution = normal.ldlt().solve(right);
  return {
      solution[0], {solution.begin() + 1, solution.end()}, {at_failure.begin(), at_failure.end()}};
}

}  // namespace

Failure::Failure(const ScaledLife& z, size_t sensors, double usual_life) : signature(sensors) {
  const Smoother smoother(kRegressionMemory, usual_life);
  const size_t periods = z.size() / sensors;
  rows.reserve(periods * (sensors + 2));
  for (size_t period = 0; period < periods; ++period) {
    const double remaining = static_cast<double>(periods - period) / usual_life;
    const double root = std::sqrt(std::exp(-remaining / kWeightReach) + kLeastWeight);
    rows.push_back(root);
    for (size_t i = 0; i < sensors; ++i) {
      smoother.Step(z[(period * sensors) + i], signature[i]);
      rows.push_back(root * signature[i]);
    }
    rows.push_back(root * std::exp(-remaining / kTargetReach));
  }
}

std::vector<Mode> FitModes(absl::Span<const Failure* const> failures, size_t modes) {
  std::vector<std::vector<double>> signatures;
  for (const Failure* failure : failures) signatures.push_back(failure->signature);
  std::vector<Mode> fitted;
  for (const std::vector<size_t>& members : ClusterFailures(signatures, modes)) {
    fitted.push_back(FitMode(failures, members));
  }
  return fitted;
}

}  // namespace fabtrack::wear
