// The limits that health is scored against: where each sensor should be, and how far it may stray.
// Limits are either given in a PM program, or learned from a baseline, which is the readings of a
// time when the entity was healthy.

#ifndef FABTRACK_CORE_HEALTH_LIMITS_H_
#define FABTRACK_CORE_HEALTH_LIMITS_H_

#include <map>
#include <string>
#include <vector>

#include "absl/types/span.h"
#include "core/health/reading.h"

namespace fabtrack::health {

// The sensor should stay within `half_width` either side of `target`, in the sensor's own unit.
struct Limit {
  double target = 0;
  double half_width = 1;

  bool operator==(const Limit&) const = default;
};

// Limits by the exact name of the sensor.
using SensorLimits = std::map<std::string, Limit>;

// Limits by recipe. Those under the empty name are the general limits, which hold for any recipe
// that has none of its own.
using Limits = std::map<std::string, SensorLimits>;

// Merges two sets of limits. For each recipe and sensor, it takes the given limit if there is one,
// and else the learned one. Each recipe then gets the general limits of the sensors that it still
// lacks.
Limits Combine(const Limits& given, const Limits& learned);

// Returns the limits of `recipe`, or else the general ones, or else null. It does not mix the two,
// so `limits` should come from Combine(). The result points into `limits`.
const SensorLimits* LimitsFor(const Limits& limits, const std::string& recipe);

// The fewest values of a sensor that its limit is learned from.
inline constexpr size_t kMinBaseline = 10;

struct LearnedLimits {
  SensorLimits limits;
  std::vector<std::string> constant;  // Sensors left out because they never varied.
  std::vector<std::string> scarce;    // Sensors left out for having under kMinBaseline values.
};

// Learns limits from `baseline`, whatever the recipes of its readings. Each target is the sensor's
// mean. Each half-width is a multiple of its standard deviation, the same for all sensors, chosen
// so that the whole baseline has a machine capability index (MCI) of 2, which is a score of 95.
LearnedLimits Learn(absl::Span<const Reading* const> baseline);

// Returns a sentence for each cause of leaving sensors out, which names those sensors.
std::vector<std::string> NotesOn(const LearnedLimits& learned);

}  // namespace fabtrack::health

#endif  // FABTRACK_CORE_HEALTH_LIMITS_H_
