// Statistics of lengths of time, such as those of failures, some of which may not be over yet.
//
// Leaving the unfinished ones out would favour short lengths. So the percentiles come from the
// Kaplan-Meier estimate, which uses the fact that an unfinished one lasts longer than it has so
// far.

#ifndef FABTRACK_CORE_RELIABILITY_DURATIONS_H_
#define FABTRACK_CORE_RELIABILITY_DURATIONS_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "core/base/time.h"

namespace fabtrack::reliability {

// How long one failure or outage lasted.
struct Spell {
  Micros length = 0;
  bool open = false;  // It is still going on (censored), so `length` is only its length so far.
};

// All lengths are in hours. A figure that the data cannot give is absent.
struct DurationStatistics {
  int64_t finished = 0;  // How many spells have ended.
  int64_t open = 0;      // How many are still going on.

  // These three cover the finished spells only. The standard deviation needs two of them.
  std::optional<double> mean;
  std::optional<double> standard_deviation;
  std::optional<double> longest;

  // The percentiles cover all spells. One is absent if the longest spells are still open and the
  // estimate does not reach it.
  std::optional<double> median;
  std::optional<double> percentile_90;
  std::optional<double> percentile_99;
};

DurationStatistics Summarise(std::vector<Spell> spells);

}  // namespace fabtrack::reliability

#endif  // FABTRACK_CORE_RELIABILITY_DURATIONS_H_
