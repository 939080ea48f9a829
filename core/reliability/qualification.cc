#include "core/reliability/qualification.h"

#include <algorithm>

namespace fabtrack::reliability {

Qualification Qualify(double target, std::optional<int64_t> allowed_failures, double exposure,
                      int64_t failures, e10::Bounds& bounds) {
  Qualification result = {.allowed_failures = allowed_failures.value_or(failures)};
  result.required_exposure = bounds.ExposureToShow(target, result.allowed_failures);
  const double enough = bounds.ExposureToShow(target, std::max(result.allowed_failures, failures));
  result.remaining_exposure = std::max(0.0, enough - exposure);
  if (exposure >= enough) {
    result.outcome = Outcome::kShown;
  } else if (allowed_failures ? failures > *allowed_failures
                              : bounds.Upper(exposure, failures).value_or(target) < target) {
    result.outcome = Outcome::kFailed;
  }
  return result;
}

}  // namespace fabtrack::reliability
