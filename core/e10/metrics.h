// The metrics of SEMI E10 section 8, such as the mean time between failures and the percentage of
// uptime. docs/metrics.md defines each.
//
// Every metric is a ratio of quantities, which are sums of hours or counts (quantities.h). To get a
// metric for several entities or periods, add their quantities and evaluate it on the sum. Never
// average the metrics.

#ifndef FABTRACK_CORE_E10_METRICS_H_
#define FABTRACK_CORE_E10_METRICS_H_

#include <array>
#include <cstdint>
#include <optional>

#include "core/e10/bounds.h"
#include "core/e10/quantities.h"

namespace fabtrack::e10 {

// The formula of one metric.
struct Metric {
  // All three forms divide the numerator by the denominator. A mean between failures also gets
  // confidence bounds, and a percentage is multiplied by 100.
  enum class Form : uint8_t { kMeanBetweenFailures, kRatio, kPercentage };
  // One or two quantities to add. The second is null if there is only one.
  using Sum = std::array<double Quantities::*, 2>;

  const char* name;
  Form form;
  Sum numerator;
  Sum denominator;
};

extern const std::array<Metric, 26> kMetrics;

struct Estimate {
  std::optional<double> value;  // Absent if the denominator is zero.
  // One-sided confidence bounds, which only a mean between failures has. With no failures there is
  // a lower bound, but no value and no upper bound.
  std::optional<double> lower;
  std::optional<double> upper;
};

// Estimates a mean between failures, in the unit of `exposure`: the time or the cycles in which the
// failures were counted. It assumes a constant failure rate, and a period that ended at a set time.
Estimate EstimateMean(double exposure, int64_t failures, Bounds& bounds);

Estimate Evaluate(const Metric& metric, const Quantities& quantities, Bounds& bounds);

}  // namespace fabtrack::e10

#endif  // FABTRACK_CORE_E10_METRICS_H_
