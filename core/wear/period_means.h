// Boils the readings of one period down to what the wear model takes: one reading for each recipe,
// with the mean of each sensor.

#ifndef FABTRACK_CORE_WEAR_PERIOD_MEANS_H_
#define FABTRACK_CORE_WEAR_PERIOD_MEANS_H_

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "core/health/reading.h"

namespace fabtrack::wear {

class PeriodMeans {
 public:
  void Add(const health::Reading& reading);

  // For a period that is not over. Where it has fewer values so far than the period `before` had,
  // the mean of that one stands in for the rest, so that a first value's noise counts for no more
  // than it will in the end.
  void FillUpFrom(const PeriodMeans& before);

  // Returns readings whose `time` is `period`. There are none if no sensor had a value.
  std::vector<health::Reading> ToReadings(int64_t period) const;

 private:
  struct Mean {
    double value = 0;
    int64_t count = 0;
  };

  std::map<std::string, std::map<std::string, Mean>> means_;  // By recipe, then by sensor.
};

}  // namespace fabtrack::wear

#endif  // FABTRACK_CORE_WEAR_PERIOD_MEANS_H_
