// The wear index: a weighted sum of the scaled sensors that is near 0 in a healthy entity and nears
// 1 at failure. Each failure mode has its own. The weights say which sensors foretell failure, and
// in which direction.
//
// With R the remaining life and L the usual life, they come from a ridge regression of
// exp(-R / 0.15 L) on the smoothed sensors, in which the end of each failed life counts most.

#ifndef FABTRACK_CORE_WEAR_INDEX_H_
#define FABTRACK_CORE_WEAR_INDEX_H_

#include <cstddef>
#include <vector>

#include "absl/types/span.h"
#include "core/wear/scale.h"

namespace fabtrack::wear {

// How near a failure must be for the index to rise, as a share of the usual life.
inline constexpr double kTargetReach = 0.15;

// The index of one failure mode. Both lists have an entry for each sensor of the scale.
struct Mode {
  double constant = 0;
  std::vector<double> weights;
  std::vector<double> at_failure;  // The mean smoothed z just before its failures.

  bool operator==(const Mode&) const = default;
};

// A failed life, made ready for FitModes(). That is done once, as each fold uses it again.
struct Failure {
  // `z` must have at least one period.
  Failure(const ScaledLife& z, size_t sensors, double usual_life);

  std::vector<double> signature;  // The smoothed z in its last whole period.
  // For each period, 1 and the smoothed z and the target, all times the root of its weight.
  std::vector<double> rows;
};

// Returns from 1 to `modes` modes. There must be at least one failure.
std::vector<Mode> FitModes(absl::Span<const Failure* const> failures, size_t modes);

}  // namespace fabtrack::wear

#endif  // FABTRACK_CORE_WEAR_INDEX_H_
