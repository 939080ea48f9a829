#include "core/wear/period_means.h"

#include <algorithm>
#include <cmath>

namespace fabtrack::wear {

void PeriodMeans::Add(const health::Reading& reading) {
  if (reading.sensors.empty()) return;
  std::map<std::string, Mean>& means = means_[reading.recipe];
  for (const auto& [sensor, value] : reading.sensors) {
    Mean& mean = means[sensor];
    mean.value += (value - mean.value) / static_cast<double>(++mean.count);
  }
}

std::vector<health::Reading> PeriodMeans::ToReadings(int64_t period,
                                                     const PeriodMeans* before) const {
  std::vector<health::Reading> readings;
  for (const auto& [recipe, means] : means_) {
    health::Reading& reading = readings.emplace_back(health::Reading{period, recipe});
    reading.sensors.reserve(means.size());
    for (const auto& [sensor, mean] : means) {
      const Mean whole = before == nullptr ? Mean() : before->MeanOf(recipe, sensor);
      const double share = static_cast<double>(mean.count) / std::max(mean.count, whole.count);
      reading.sensors.emplace_back(sensor, std::lerp(whole.value, mean.value, share));
    }
  }
  return readings;
}

PeriodMeans::Mean PeriodMeans::MeanOf(const std::string& recipe, const std::string& sensor) const {
  const auto means = means_.find(recipe);
  if (means == means_.end()) return {};
  const auto mean = means->second.find(sensor);
  return mean == means->second.end() ? Mean() : mean->second;
}

}  // namespace fabtrack::wear
