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

  // Returns readings whose `time` is `period`. There are none if no sensor had a value.
  //
  // For a period that is not over, give the one `before`. Where this one has fewer values so far,
  // the mean of that one stands in for the rest, so that a first value's noise counts for no more
  // than it will in the end.
  std::vector<health::Reading> ToReadings(int64_t period,
                                          const PeriodMeans* before = nullptr) const;

 private:
  struct Mean {
    double value = 0;
    int64_t count = 0;
  };

  // Its count is 0 if there was no value.
  Mean MeanOf(const std::string& recipe, const std::string& sensor) const;

  std::map<std::string, std::map<std::string, Mean>> means_;  // By recipe, then by sensor.
};

}  // namespace fabtrack::wear

#endif  // FABTRACK_CORE_WEAR_PERIOD_MEANS_H_
