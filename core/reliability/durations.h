// Statistics of lengths of time, some of which may not be over yet.

#ifndef FABTRACK_CORE_RELIABILITY_DURATIONS_H_
#define FABTRACK_CORE_RELIABILITY_DURATIONS_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "core/base/time.h"

namespace fabtrack::reliability {

struct Spell {
  Micros length = 0;
  bool open = false;  // Censored: it will be longer than this.
};

// In hours. A figure that the data cannot give is absent.
struct DurationStatistics {
  int64_t finished = 0;
  int64_t open = 0;

  // Of the finished ones only.
  std::optional<double> mean;
  std::optional<double> standard_deviation;
  std::optional<double> longest;

  // By Kaplan and Meier, so an open one counts as longer than it is so far.
  std::optional<double> median;
  std::optional<double> percentile_90;
  std::optional<double> percentile_99;
};

DurationStatistics Summarise(std::vector<Spell> spells);

}  // namespace fabtrack::reliability

#endif  // FABTRACK_CORE_RELIABILITY_DURATIONS_H_
