// A test that is to show a mean between failures (SEMI E10 section 9.6.5), at a constant rate.

#ifndef FABTRACK_CORE_RELIABILITY_QUALIFICATION_H_
#define FABTRACK_CORE_RELIABILITY_QUALIFICATION_H_

#include <cstdint>
#include <optional>

#include "core/e10/bounds.h"

namespace fabtrack::reliability {

enum class Outcome : uint8_t { kNotYet, kShown, kFailed };

struct Qualification {
  Outcome outcome = Outcome::kNotYet;
  int64_t allowed_failures = 0;
  double required_exposure = 0;
  double remaining_exposure = 0;  // What would show the target, if no more failures came.
};

// It is shown once the test has run its length and the lower bound of all the exposure so far
// reaches `target`. Short of that, it has failed once there are more than `allowed_failures`; or,
// if no number was agreed, once the upper bound is below `target`.
Qualification Qualify(double target, std::optional<int64_t> allowed_failures, double exposure,
                      int64_t failures, e10::Bounds& bounds);

}  // namespace fabtrack::reliability

#endif  // FABTRACK_CORE_RELIABILITY_QUALIFICATION_H_
