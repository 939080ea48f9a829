// Fits a wear model to the lives of like entities, or says why their sensors give no advice.
//
// Failures that came with a high wear index are "worn", and teach the remaining life. The others
// are "sudden", and make a constant hazard.
//
// A fleet that follows the model ends nearly all its lives with a PM just before they would have
// failed. Taken as plain censored lives, they would say that high wear is harmless, and each refit
// would order later than the last. So a life whose PM came when its end was near is "forestalled":
// it counts as a worn failure, after a remaining life that is drawn from a first, plain fit.

#ifndef FABTRACK_CORE_WEAR_FIT_H_
#define FABTRACK_CORE_WEAR_FIT_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "core/base/monitor.h"
#include "core/health/life.h"
#include "core/health/prognosis.h"
#include "core/wear/life.h"
#include "core/wear/model.h"

namespace fabtrack::wear {

// A fitted model, and what it rests on.
struct Fit {
  std::optional<Model> model;
  std::string objection;  // Why there is no model, in words for a user. Empty if there is one.
  int64_t lives = 0;      // Those with readings that were learned from.
  int64_t failures = 0;
  int64_t worn_failures = 0;
  int64_t forestalled = 0;
  double evidence = 0;  // Of the index, as core/health/evidence.h measures it.

  bool operator==(const Fit&) const = default;
};

// A fit, with what is needed to compare it with other policies. Each list has an entry for each
// life that has ended, in the order given. Both are empty if the fit did not get as far as costs.
struct Study {
  Fit fit;
  // The lives with no bands, and with each forestalled one run on to its failure. They are for
  // finding a fixed age. No policy is costed on them, as the model has no readings after a real PM.
  std::vector<health::Life> completed;
  // When the model would have had each PM done, by what was learned without that life.
  std::vector<double> pm_ages;
};

// `lives` must be in order of their start. `lead` is the periods from ordering a PM to doing it.
// The same input always gives the same model. Bad data is no error, but gives an objection. The
// only error is CANCELLED.
absl::StatusOr<Study> FitModel(absl::Span<const Life> lives, const health::Costs& costs,
                               int64_t lead, const Monitor& monitor);

}  // namespace fabtrack::wear

#endif  // FABTRACK_CORE_WEAR_FIT_H_
