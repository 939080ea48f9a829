// A reading is what a host tells about the condition of an entity at one instant: the values of its
// sensors, a health score that the host has worked out itself (a "ready" score), or both.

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

// Whether a number can be used as a sensor's value. NaN, infinities and numbers so large that sums
// of their squares could overflow all count as missing.
inline bool IsUsable(double value) { return std::abs(value) <= 1e100; }
// Whether a number is finite and yet counts as missing, which its sender needs to be told.
inline bool IsTooLarge(double value) { return std::isfinite(value) && !IsUsable(value); }
inline constexpr const char* kTooLargeIsMissing = "values beyond 1e100 in size count as missing";

struct Reading {
  std::optional<double> ValueOf(const std::string& sensor) const {
    const auto found =
        std::ranges::lower_bound(sensors, sensor, {}, &std::pair<std::string, double>::first);
    return found != sensors.end() && found->first == sensor ? std::optional(found->second)
                                                            : std::nullopt;
  }

  Micros time = 0;
  std::string recipe;  // The recipe that was running, which picks the limits. May be empty.
  // Must be sorted by name, and hold only usable values.
  std::vector<std::pair<std::string, double>> sensors;
  std::optional<double> score;  // A ready score from 0 to 100, which outranks the sensors.

  bool operator==(const Reading&) const = default;
};

}  // namespace fabtrack::health

#endif  // FABTRACK_CORE_HEALTH_READING_H_
