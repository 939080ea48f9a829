// What a host tells about the condition of an entity at one instant.

#ifndef FABTRACK_CORE_HEALTH_READING_H_
#define FABTRACK_CORE_HEALTH_READING_H_

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "core/base/time.h"

namespace fabtrack::health {

inline constexpr size_t kMaxSensors = 256;

// NaN, infinities and numbers whose squares would overflow all count as missing.
inline bool IsUsable(double value) { return std::abs(value) <= 1e100; }

struct Reading {
  std::optional<double> ValueOf(const std::string& sensor) const {
    const auto found =
        std::ranges::lower_bound(sensors, sensor, {}, &std::pair<std::string, double>::first);
    return found != sensors.end() && found->first == sensor ? std::optional(found->second)
                                                            : std::nullopt;
  }

  Micros time = 0;
  std::string recipe;
  std::vector<std::pair<std::string, double>> sensors;  // Usable values, by rising name.
  std::optional<double> score;                          // A ready one, which outranks the sensors.

  bool operator==(const Reading&) const = default;
};

}  // namespace fabtrack::health

#endif  // FABTRACK_CORE_HEALTH_READING_H_
