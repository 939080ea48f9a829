#include "core/stats/steady_mean.h"

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/stats/quantiles.h"

namespace fabtrack::stats {
namespace {

constexpr size_t kLow = 3;    // Cosine transforms 1 to kLow estimate the variance.
constexpr size_t kHigh = 24;  // Those above kLow, up to kHigh, fit the controls.
constexpr size_t kMaxControls = 20;

}  // namespace

size_t TransientOf(const Series& series) {
  const size_t length = series[0].size();
  std::vector<double> averaged(length);
  for (const std::vector<double>& run : series) {
    for (size_t i = 0; i < length; ++i) averaged[i] += run[i] - series[0].back();
  }
  double sum = 0;
  double squares = 0;
  std::pair<double, size_t> best = {HUGE_VAL, 0};
  for (size_t first = length; first-- > 0;) {
    sum += averaged[first];
    squares += averaged[first] * averaged[first];
    const auto count = static_cast<double>(length - first);
    if (first <= length / 2)
      best = std::min(best, {(squares - (sum * sum / count)) / (count * count), first});
  }
  return best.second;
}

Spectrum::Spectrum(const Series& series, size_t first)
    : ordinates_(series.size(), std::vector<double>(kHigh + 1)) {
  const auto count = static_cast<double>(series[0].size() - first);
  for (size_t k = 0; k <= kHigh; ++k) {
    for (size_t i = first; i < series[0].size(); ++i) {
      const double weight =
          (k == 0
               ? 1
               : std::numbers::sqrt2 * std::cos(std::numbers::pi * k * (i - first + 0.5) / count)) /
          count;
      for (size_t run = 0; run < series.size(); ++run)
        ordinates_[run][k] += weight * series[run][i];
    }
  }
}

void Spectrum::Add(double weight, const Spectrum& other) {
  for (size_t run = 0; run < ordinates_.size(); ++run) {
    for (size_t k = 0; k <= kHigh; ++k) ordinates_[run][k] += weight * other.ordinates_[run][k];
  }
}

void Spectrum::Scale(double factor) {
  for (std::vector<double>& run : ordinates_) {
    for (double& ordinate : run) ordinate *= factor;
  }
}

std::vector<double> Spectrum::HigherOrdinates() const {
  std::vector<double> all;
  for (const std::vector<double>& run : ordinates_)
    all.insert(all.end(), run.begin() + kLow + 1, run.end());
  return all;
}

void Spectrum::Control(absl::Span<const Spectrum> controls) {
  const auto vector_of = [](const Spectrum& spectrum) -> Eigen::VectorXd {
    const std::vector<double> values = spectrum.HigherOrdinates();
    return Eigen::Map<const Eigen::VectorXd>(values.data(), std::ssize(values));
  };
  const Eigen::VectorXd own = vector_of(*this);
  std::vector<std::pair<double, const Spectrum*>> ranked;
  for (const Spectrum& control : controls) {
    const double likeness = std::abs(vector_of(control).normalized().dot(own));
    if (likeness > 0) ranked.emplace_back(likeness, &control);
  }
  std::ranges::stable_sort(ranked, std::greater(), [](const auto& each) { return each.first; });
  ranked.resize(std::min(ranked.size(), kMaxControls));
  if (ranked.empty()) return;

  Eigen::MatrixXd columns(own.size(), ranked.size());
  for (Eigen::Index i = 0; i < columns.cols(); ++i) columns.col(i) = vector_of(*ranked[i].second);
  const Eigen::VectorXd weights = columns.transpose().lazyProduct(columns).eval().ldlt().solve(
      columns.transpose().lazyProduct(own));
  // Weights that were fitted to noise would only add to the variance.
  if (!((own - columns.lazyProduct(weights)).squaredNorm() < 0.6 * own.squaredNorm())) return;
  for (Eigen::Index i = 0; i < columns.cols(); ++i) Add(-weights[i], *ranked[i].second);
}

double Spectrum::mean() const {
  double sum = 0;
  for (const std::vector<double>& run : ordinates_) sum += run[0];
  return sum / ordinates_.size();
}

double Spectrum::LowPower() const {
  const double middle = mean();
  double sum = 0;
  for (const std::vector<double>& run : ordinates_) {
    for (size_t k = 0; k <= kLow; ++k) sum += std::pow(run[k] - (k == 0 ? middle : 0), 2);
  }
  return sum / ((ordinates_.size() * (kLow + 1)) - 1);
}

double Spectrum::HalfWidth(double confidence) const {
  const double degrees = (ordinates_.size() * (kLow + 1.0)) - 1;
  return StudentQuantile((1 + confidence) / 2, degrees) * std::sqrt(LowPower() / ordinates_.size());
}

bool Spectrum::IsLevel() const {
  constexpr size_t kLast = 12;
  double higher = 0;
  for (const std::vector<double>& run : ordinates_) {
    for (size_t k = kLow + 1; k <= kLast; ++k) higher += run[k] * run[k];
  }
  // By chance alone the ratio passes 3 about once in 10,000 times.
  return LowPower() <=
         (3 * higher / (ordinates_.size() * (kLast - kLow))) + std::pow(1e-12 * mean(), 2);
}

}  // namespace fabtrack::stats
