#include "core/reliability/growth.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "core/stats/quantiles.h"

namespace fabtrack::reliability {
namespace {

// Crow's 5% points, each with the number of free failures from which it holds. The statistic's
// distribution depends on nothing else, and the tests check these values by simulation.
constexpr auto kCriticalMisfits = std::to_array<std::pair<size_t, double>>({
    {2, 0.175},
    {3, 0.184},
    {4, 0.191},
    {5, 0.199},
    {6, 0.204},
    {7, 0.208},
    {8, 0.210},
    {9, 0.212},
    {11, 0.214},
    {15, 0.215},
    {17, 0.217},
    {30, 0.218},
    {60, 0.220},
});

double CramerVonMises(absl::Span<const double> times, double end, double shape) {
  const auto count = static_cast<double>(times.size());
  double misfit = 1 / (12 * count);
  for (size_t i = 0; i < times.size(); ++i) {
    misfit += std::pow(std::pow(times[i] / end, shape) - ((i + 0.5) / count), 2);
  }
  return misfit;
}

// The likeliest MTBF over the true one, times r squared, is a product of two gamma variables.
void SetExactBounds(double r, double confidence, GrowthModel& model) {
  const double scale = model.likeliest_mtbf * r * r;
  model.lower = scale / stats::GammaProductQuantile(confidence, r, r - 1);
  model.upper = scale / stats::GammaProductQuantile(1 - confidence, r, r - 1);
}

void SetApproximateBounds(double r, double confidence, GrowthModel& model) {
  const double scale = model.mtbf * r * (r - 1);
  const double z = stats::NormalQuantile(confidence);
  const double quarter = z * z / 4;
  model.lower =
      scale / std::pow(r + quarter + std::sqrt((2 * r * quarter) + (quarter * quarter)), 2);
  if (const double root = r - (z * std::sqrt(r / 2)); root > 0) model.upper = scale / (root * root);
}

}  // namespace

std::optional<GrowthModel> FitGrowth(const FailureTimes& failures, double confidence) {
  const absl::Span<const double> free_times = failures.free_times();
  double log_sum = 0;
  for (const double time : free_times) log_sum += std::log(failures.end / time);
  if (free_times.size() < 2 || log_sum <= 0) return std::nullopt;

  const auto r = static_cast<double>(failures.times.size());
  GrowthModel model = {.shape = static_cast<double>(free_times.size() - 1) / log_sum,
                       .likeliest_shape = r / log_sum};
  model.mtbf = failures.end / (r * model.shape);
  model.likeliest_mtbf = failures.end / (r * model.likeliest_shape);

  if (failures.stopped_at_failure) {
    SetExactBounds(r, confidence, model);
  } else {
    SetApproximateBounds(r, confidence, model);
  }

  model.misfit = CramerVonMises(free_times, failures.end, model.shape);
  for (const auto& [count, critical] : kCriticalMisfits) {
    if (free_times.size() >= count) model.critical_misfit = critical;
  }
  return model;
}

double Survival(const GrowthModel& model, const FailureTimes& failures, double horizon) {
  const double growth_in_failures = std::expm1(model.shape * std::log1p(horizon / failures.end));
  return std::exp(-static_cast<double>(failures.times.size()) * growth_in_failures);
}

std::vector<DuanePoint> DuanePoints(absl::Span<const double> times, int limit) {
  const int64_t count = std::ssize(times);
  std::vector<DuanePoint> points;
  int64_t number = 0;
  for (int point = 1; number < count; ++point) {
    const double even = count <= limit ? 0 : std::pow(count, static_cast<double>(point) / limit);
    number = std::min(count, std::max<int64_t>(number + 1, point == 1 ? 1 : std::llround(even)));
    points.push_back({times[number - 1], times[number - 1] / number});
  }
  return points;
}

}  // namespace fabtrack::reliability
