// Where each sensor should be, and how far it may stray.

#ifndef FABTRACK_CORE_HEALTH_LIMITS_H_
#define FABTRACK_CORE_HEALTH_LIMITS_H_

#include <map>
#include <string>
#include <vector>

#include "absl/types/span.h"
#include "core/health/reading.h"

namespace fabtrack::health {

struct Limit {
  double target = 0;
  double half_width = 1;

  bool operator==(const Limit&) const = default;
};

using SensorLimits = std::map<std::string, Limit>;

// By recipe. Those of the empty recipe hold for any recipe that has none of its own.
using Limits = std::map<std::string, SensorLimits>;

// For each sensor and recipe, the given limit if there is one and else the learned. Each recipe
// also gets the general limits of the sensors that it does not name.
Limits Combine(const Limits& given, const Limits& learned);

// Of limits that were combined. Null if there are none for `recipe`.
const SensorLimits* LimitsFor(const Limits& limits, const std::string& recipe);

inline constexpr size_t kMinBaseline = 10;  // Values of each sensor.

struct LearnedLimits {
  SensorLimits limits;
  std::vector<std::string> constant;  // The sensors that were left out, by cause.
  std::vector<std::string> scarce;
};

// Takes a healthy baseline's means as targets, and as half-widths the one multiple of its standard
// deviations that gives the whole baseline an MCI of 2.
LearnedLimits Learn(absl::Span<const Reading* const> baseline);

// A sentence for each cause of leaving sensors out.
std::vector<std::string> NotesOn(const LearnedLimits& learned);

}  // namespace fabtrack::health

#endif  // FABTRACK_CORE_HEALTH_LIMITS_H_
