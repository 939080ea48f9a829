// Learns the range that each sensor keeps to. A sensor that leaves it may show a failure mode that
// the index has never seen, so that brings a PM.
//
// Some sensors wander for no reason, and among many some will always stray. So each life is held
// against the ranges of the lives outside its fold. A sensor that strays there with no failure
// following is not watched, and the ranges of the others are stretched until such false alarms
// come in about one life of twenty.

#ifndef FABTRACK_CORE_WEAR_RANGES_H_
#define FABTRACK_CORE_WEAR_RANGES_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "absl/types/span.h"
#include "core/wear/scale.h"

namespace fabtrack::wear {

// The range of a sensor's smoothed z.
struct Range {
  // Whether `level` is outside by over a tenth of the range.
  bool IsLeftBy(double level) const;

  double low = 0;
  double high = 0;

  bool operator==(const Range&) const = default;
};

// The range of a sensor that is not watched. No level leaves it.
inline constexpr Range kAnyLevel = {-1e100, 1e100};

// Whether a life is old enough for a stray sensor to bring a PM.
inline bool IsWatchedAt(int64_t age, double usual_life) { return 2.0 * age >= usual_life; }

struct LearnedRanges {
  std::vector<Range> ranges;  // For each sensor.
  // For each life, the first age at which a stray sensor would have brought a PM, if there is one.
  // The ranges, and which sensors are watched, come from the lives outside its fold.
  std::vector<std::optional<int64_t>> stray_ages;
};

// `levels` has the smoothed z of each life, and `fold_of` its fold. There must be a life.
LearnedRanges LearnRanges(absl::Span<const ScaledLife> levels, absl::Span<const size_t> fold_of,
                          size_t sensors, double usual_life);

}  // namespace fabtrack::wear

#endif  // FABTRACK_CORE_WEAR_RANGES_H_
