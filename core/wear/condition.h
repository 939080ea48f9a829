// Sums up a life so far in a few numbers, from which survival.h foretells the rest of it: the wear
// index smoothed over three spans, which between them show its level and its trend, and the age.

#ifndef FABTRACK_CORE_WEAR_CONDITION_H_
#define FABTRACK_CORE_WEAR_CONDITION_H_

#include <array>
#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "core/wear/index.h"
#include "core/wear/smoother.h"

namespace fabtrack::wear {

inline constexpr size_t kSpans = 3;

struct Condition {
  double index() const { return indexes[0]; }

  std::array<double, kSpans> indexes = {};  // The one that follows the readings closest first.
  int64_t age = 0;
  // Whether the sensors that are silent carry too much of the index for the others to stand in.
  bool blind = false;
};

// Follows the condition of one life. A period costs a step for each sensor and mode.
class ConditionFilter {
 public:
  // `modes` must not be empty, and must outlive the filter.
  ConditionFilter(absl::Span<const Mode> modes, double usual_life);

  // Takes the next period's z, which is NaN for a silent sensor. The others then stand in for it.
  void Step(absl::Span<const double> z);

  const Condition& condition() const { return condition_; }
  // The index in `modes` of the one that the sensors point to most.
  size_t mode() const { return mode_; }
  // The smoothed z of each sensor.
  const std::vector<double>& levels() const { return levels_; }

 private:
  absl::Span<const Mode> modes_;
  double usual_life_;
  std::array<Smoother, kSpans> smoothers_;
  std::vector<double> levels_;
  std::vector<std::array<double, kSpans>> sums_;  // For each mode, its smoothed weighted sum.
  size_t mode_ = 0;
  Condition condition_ = {.blind = true};
};

}  // namespace fabtrack::wear

#endif  // FABTRACK_CORE_WEAR_CONDITION_H_
