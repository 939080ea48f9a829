// The reliability analysis of SEMI E10 for one entity. It tests the failures for a trend. With
// none, the constant MTBF (mean time, or cycles, between failures) describes the entity. With a
// trend that figure misleads, and the growth model of growth.h gives the MTBF at the end of the
// period.
//
// Exposure is the amount of use in which failures could occur, such as productive hours or cycles.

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
  // Failure times are passed in whole ticks, such as microseconds, so that equal gaps are exactly
  // equal. Results are in units, such as hours.
  double ticks_per_unit = 1;
  std::string unit = "h";  // The unit's name, as the conclusion shows it.
  double trend_confidence = 0.95;
  std::optional<double> horizon;  // The further exposure, in units, for Analysis::survival.
};

struct Analysis {
  int64_t failures = 0;
  double exposure = 0;  // In the options' unit, as are the MTBFs.
  e10::Estimate constant_mtbf;
  TrendTest reversals;                // The test that decides whether there is a trend.
  TrendTest laplace;                  // A second opinion, which only adds a note if it disagrees.
  std::optional<GrowthModel> growth;  // Absent with too few distinct failure times.
  std::vector<DuanePoint> duane_points;
  // The chance of no failure within the horizon. It comes from the growth model if there is a trend
  // and the model points the same way, or else from the constant MTBF. Absent with no horizon, no
  // failures or no exposure.
  std::optional<double> survival;
  std::string conclusion;                   // The result in one sentence, for the user.
  std::vector<std::string> notes;           // A sentence for each reason for caution.
  std::optional<Verdict> standard_verdict;  // See StandardVerdict(). It only adds a note.
  // How many failures stem from module failures that had caused an earlier one.
  int64_t sharing_cause = 0;
};

// Analyses `failures`, whose times are in ticks. Unlike elsewhere, the times may start with zeros
// (failures before any exposure), which count in the constant MTBF only. If
// `failures.stopped_at_failure` is set, the exposure after the last failure is dropped. `bounds`
// sets the confidence of the bounds on both MTBFs.
Analysis Analyse(FailureTimes failures, const AnalysisOptions& options, e10::Bounds& bounds);

}  // namespace fabtrack::reliability

#endif  // FABTRACK_CORE_RELIABILITY_ANALYSIS_H_
