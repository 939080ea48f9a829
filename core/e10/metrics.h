// The metrics of SEMI E10 section 8. Each is a ratio of quantities, so those of several entities or
// periods come from summed quantities, never from averaged metrics.

#ifndef FABTRACK_CORE_E10_METRICS_H_
#define FABTRACK_CORE_E10_METRICS_H_

#include <array>
#include <cstdint>
#include <optional>

#include "core/e10/bounds.h"
#include "core/e10/quantities.h"

namespace fabtrack::e10 {

struct Metric {
  enum class Form : uint8_t { kMeanBetweenFailures, kRatio, kPercentage };
  using Sum = std::array<double Quantities::*, 2>;  // The second term may be null.

  const char* name;
  Form form;
  Sum numerator;
  Sum denominator;
};

extern const std::array<Metric, 26> kMetrics;

struct Estimate {
  std::optional<double> value;  // None if the denominator is zero.
  std::optional<double> lower;  // Only a mean between failures has bounds.
  std::optional<double> upper;
};

// A mean time, or mean cycles, between failures.
Estimate EstimateMean(double exposure, int64_t failures, Bounds& bounds);

Estimate Evaluate(const Metric& metric, const Quantities& quantities, Bounds& bounds);

}  // namespace fabtrack::e10

#endif  // FABTRACK_CORE_E10_METRICS_H_
