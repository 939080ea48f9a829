// The AMSAA model of reliability growth (SEMI E10, appendix 2; MIL-HDBK-189): failures are a
// Poisson process whose expected number grows as a power, b, of exposure. With b below 1
// reliability grows.

#ifndef FABTRACK_CORE_RELIABILITY_GROWTH_H_
#define FABTRACK_CORE_RELIABILITY_GROWTH_H_

#include <optional>
#include <vector>

#include "absl/types/span.h"

namespace fabtrack::reliability {

// The times of failure on a clock of exposure.
struct FailureTimes {
  std::vector<double> times;        // Rising and above zero.
  double end = 0;                   // The exposure when observation ended.
  bool stopped_at_failure = false;  // If so, `end` is the last of `times`.

  // Those that were free to fall anywhere before `end`.
  absl::Span<const double> free_times() const {
    return absl::MakeConstSpan(times).first(times.size() - (stopped_at_failure ? 1 : 0));
  }
};

struct GrowthModel {
  double shape = 0;  // The unbiased estimate of b.
  double mtbf = 0;   // At the end of observation.
  double likeliest_shape = 0;
  double likeliest_mtbf = 0;

  // One-sided, and exact for a test stopped at a failure. Otherwise by the approximation of the
  // NIST/SEMATECH e-Handbook, section 8.4.5.2, which has no upper bound with very few failures.
  double lower = 0;
  std::optional<double> upper;

  // The Cramer-von Mises test. The model is rejected at the 5% level if the statistic is the
  // larger.
  double misfit = 0;
  double critical_misfit = 0;

  double slope() const { return 1 - shape; }  // Of the Duane plot.
};

// None with fewer than two free failures, or if all fall at the very end.
std::optional<GrowthModel> FitGrowth(const FailureTimes& failures, double confidence);

// The chance of no failure in `horizon` more exposure.
double Survival(const GrowthModel& model, const FailureTimes& failures, double horizon);

struct DuanePoint {
  double exposure = 0;
  double cumulative_mtbf = 0;
};

// One point for each failure; past `limit` of them, a choice that is even on a logarithmic axis.
std::vector<DuanePoint> DuanePoints(absl::Span<const double> times, int limit);

}  // namespace fabtrack::reliability

#endif  // FABTRACK_CORE_RELIABILITY_GROWTH_H_
