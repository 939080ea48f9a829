#include "core/wear/modes.h"

#include <Eigen/Core>
#include <algorithm>
#include <numeric>

namespace fabtrack::wear {
namespace {

constexpr size_t kSmallestCluster = 3;
constexpr int kRegroupings = 10;
constexpr int kPowerIterations = 30;

using Cluster = std::vector<size_t>;

// The members of `cluster` as columns, less their mean.
Eigen::MatrixXd Centred(const Eigen::MatrixXd& points, const Cluster& cluster) {
  const Eigen::MatrixXd own = points(Eigen::all, cluster);
  return own.colwise() - own.rowwise().mean();
}

// Splits the cluster with the largest scatter at its mean, along its first principal axis.
void SplitWidest(const Eigen::MatrixXd& points, std::vector<Cluster>& clusters) {
  Cluster& widest = *std::ranges::max_element(
      clusters, {}, [&](const Cluster& each) { return Centred(points, each).squaredNorm(); });
  const Eigen::MatrixXd centred = Centred(points, widest);
  Eigen::Index farthest = 0;
  centred.colwise().squaredNorm().maxCoeff(&farthest);
  Eigen::VectorXd side = centred.transpose() * centred.col(farthest);
  for (int i = 0; i < kPowerIterations; ++i) {
    side = centred.transpose() * (centred * side).normalized();
  }
  Cluster kept;
  Cluster parted;
  for (size_t i = 0; i < widest.size(); ++i) (side[i] > 0 ? parted : kept).push_back(widest[i]);
  widest = kept;
  clusters.push_back(parted);
  std::erase(clusters, Cluster());
}

// Moves each point to the cluster whose mean direction is nearest.
void Regroup(const Eigen::MatrixXd& points, std::vector<Cluster>& clusters) {
  Eigen::MatrixXd directions(points.rows(), clusters.size());
  for (size_t i = 0; i < clusters.size(); ++i) {
    directions.col(i) = points(Eigen::all, clusters[i]).rowwise().sum().normalized();
    clusters[i].clear();
  }
  for (Eigen::Index i = 0; i < points.cols(); ++i) {
    Eigen::Index nearest = 0;
    (directions.transpose() * points.col(i)).maxCoeff(&nearest);
    clusters[nearest].push_back(i);
  }
  std::erase(clusters, Cluster());
}

}  // namespace

std::vector<Cluster> ClusterFailures(const std::vector<std::vector<double>>& signatures,
                                     size_t modes) {
  Eigen::MatrixXd points(signatures.front().size(), signatures.size());
  for (size_t i = 0; i < signatures.size(); ++i) {
    points.col(i) = Eigen::VectorXd::Map(signatures[i].data(), points.rows()).normalized();
  }
  Cluster all(signatures.size());
  std::iota(all.begin(), all.end(), 0);
  std::vector<Cluster> clusters = {all};
  for (size_t count = 1; count < modes; ++count) {
    SplitWidest(points, clusters);
    for (int round = 0; round < kRegroupings; ++round) Regroup(points, clusters);
  }
  std::erase_if(clusters, [](const Cluster& each) { return each.size() < kSmallestCluster; });
  if (clusters.empty()) return {all};
  return clusters;
}

}  // namespace fabtrack::wear
