// The standard's procedure for one entity: test for a trend, and then believe either the constant
// MTBF or the growth model.

#ifndef FABTRACK_CORE_RELIABILITY_ANALYSIS_H_
#define FABTRACK_CORE_RELIABILITY_ANALYSIS_H_

#include <optional>
#include <string>
#include <vector>

#include "core/e10/bounds.h"
#include "core/e10/metrics.h"
#include "core/reliability/growth.h"
#include "core/reliability/trend.h"

namespace fabtrack::reliability {

struct AnalysisOptions {
  // Times are given in whole ticks, so that equal gaps are exactly equal; results are in units.
  double ticks_per_unit = 1;
  std::string unit = "h";
  double trend_confidence = 0.95;
  std::optional<double> horizon;  // In units.
};

struct Analysis {
  int64_t failures = 0;
  double exposure = 0;
  e10::Estimate constant_mtbf;
  TrendTest reversals;
  TrendTest laplace;
  std::optional<GrowthModel> growth;
  std::vector<DuanePoint> duane_points;
  std::optional<double> survival;  // Over the horizon, by whichever model is to be believed.
  std::string conclusion;          // One sentence.
  std::vector<std::string> notes;
};

// Here `failures.times` may start with zeros, which count in the constant MTBF only. With
// `stopped_at_failure`, the exposure after the last failure is dropped.
Analysis Analyse(FailureTimes failures, const AnalysisOptions& options, e10::Bounds& bounds);

}  // namespace fabtrack::reliability

#endif  // FABTRACK_CORE_RELIABILITY_ANALYSIS_H_
