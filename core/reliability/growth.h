// The AMSAA model of reliability growth (SEMI E10, appendix 2; MIL-HDBK-189), for equipment whose
// failure rate changes as it is used.
//
// Exposure is the amount of use, such as productive hours or cycles. The model takes failures to be
// a Poisson process whose expected number by exposure t is a * t^b. With the shape b below 1,
// failures become rarer and reliability grows; at 1 the rate is constant; above 1 it gets worse.
// The change is assumed to be smooth, so bursts of failures or a sudden step fit poorly.

#ifndef FABTRACK_CORE_RELIABILITY_GROWTH_H_
#define FABTRACK_CORE_RELIABILITY_GROWTH_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/types/span.h"

namespace fabtrack::reliability {

// The exposure at which each failure occurred, counted from the start of observation.
struct FailureTimes {
  std::vector<double> times;        // Rising and above zero.
  double end = 0;                   // The exposure when observation ended.
  bool stopped_at_failure = false;  // If so, `end` is the last of `times`.
  int64_t sharing_cause = 0;        // How many of them are marked as e10::Episode::shares_cause.

  // The times of the free failures, which could have fallen anywhere before `end`. That is all of
  // them, except for one that stopped the observation.
  absl::Span<const double> free_times() const {
    return absl::MakeConstSpan(times).first(times.size() - (stopped_at_failure ? 1 : 0));
  }
};

// A fitted model. An MTBF (mean between failures) is in the unit of the failure times.
struct GrowthModel {
  double shape = 0;  // The unbiased estimate of b.
  double mtbf = 0;   // The MTBF at the end of observation, by that shape.
  // The same two figures by maximum likelihood, which overestimates b with few failures.
  double likeliest_shape = 0;
  double likeliest_mtbf = 0;

  // One-sided confidence bounds on the MTBF at the end. They are exact for a test that was stopped
  // at a failure. Otherwise they come from the approximation of the NIST/SEMATECH e-Handbook,
  // section 8.4.5.2, which has no upper bound with very few failures.
  double lower = 0;
  std::optional<double> upper;

  // The Cramer-von Mises statistic of the fit, and its critical value. The model is rejected at the
  // 5% level if `misfit` exceeds `critical_misfit`.
  double misfit = 0;
  double critical_misfit = 0;

  // The slope of the model's line in the Duane plot, which is positive if reliability grows.
  double slope() const { return 1 - shape; }
};

// Fits the model, with each bound at `confidence`, such as 0.9. The result is absent with fewer
// than two free failures, or if all of them fall at the very end.
std::optional<GrowthModel> FitGrowth(const FailureTimes& failures, double confidence);

// Returns the chance of no failure in `horizon` more exposure, if the trend goes on. `failures`
// must be those that `model` was fitted to.
double Survival(const GrowthModel& model, const FailureTimes& failures, double horizon);

// A point of the Duane plot, which shows the MTBF so far (exposure divided by failures) against
// exposure. On logarithmic axes, failures that follow the model lie near a straight line.
struct DuanePoint {
  double exposure = 0;
  double cumulative_mtbf = 0;
};

// Returns a point for each failure. With more than `limit` failures, it picks some whose numbers
// are evenly spaced on a logarithmic axis, always with the first and the last.
std::vector<DuanePoint> DuanePoints(absl::Span<const double> times, int limit);

}  // namespace fabtrack::reliability

#endif  // FABTRACK_CORE_RELIABILITY_GROWTH_H_
