#include "core/wear/period_means.h"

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

void PeriodMeans::FillUpFrom(const PeriodMeans& before) {
  for (auto& [recipe, means] : means_) {
    const auto earlier = before.means_.find(recipe);
    if (earlier == before.means_.end()) continue;
    for (const auto& [sensor, whole] : earlier->second) {
      const auto own = means.find(sensor);
      if (own == means.end() || own->second.count >= whole.count) continue;
      const double share = static_cast<double>(own->second.count) / whole.count;
      own->second = {std::lerp(whole.value, own->second.value, share), whole.count};
    }
  }
}

std::vector<health::Reading> PeriodMeans::ToReadings(int64_t period) const {
  std::vector<health::Reading> readings;
  for (const auto& [recipe, means] : means_) {
    health::Reading& reading = readings.emplace_back(health::Reading{period, recipe});
    reading.sensors.reserve(means.size());
    for (const auto& [sensor, mean] : means) reading.sensors.emplace_back(sensor, mean.value);
  }
  return readings;
}

}  // namespace fabtrack::wear
