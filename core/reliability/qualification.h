// Judges a qualification test (SEMI E10 section 9.6.5), in which equipment is run to show, with
// some confidence, that its mean time or cycles between failures reaches a target. The failure rate
// is assumed to be constant.
//
// Exposure is how much the equipment has run, in the unit of the target. For example, showing 100
// hours at 90% confidence takes 230 hours if no failure is allowed, and 389 hours if one is.

#ifndef FABTRACK_CORE_RELIABILITY_QUALIFICATION_H_
#define FABTRACK_CORE_RELIABILITY_QUALIFICATION_H_

#include <cstdint>
#include <optional>

#include "core/e10/bounds.h"

namespace fabtrack::reliability {

enum class Outcome : uint8_t { kNotYet, kShown, kFailed };

struct Qualification {
  Outcome outcome = Outcome::kNotYet;
  int64_t allowed_failures = 0;  // The agreed number, or the failures so far if none was agreed.
  // The test's length: what shows the target with that many failures.
  double required_exposure = 0;
  double remaining_exposure = 0;  // How much more would show the target, if no more failures came.
};

// Judges a test that has had `failures` in `exposure` so far, at the confidence of `bounds`.
//
// The target is shown once the test has run its length and the lower confidence bound, over all the
// exposure so far, reaches `target`. Short of that, the test has failed once there are more than
// `allowed_failures`; or, if no number was agreed, once the upper bound is below `target`.
//
// Sums cannot tell which came first. With an agreed number, pass those that FollowTest()
// (test_run.h) gives, which stop at the instant when the test was decided.
Qualification Qualify(double target, std::optional<int64_t> allowed_failures, double exposure,
                      int64_t failures, e10::Bounds& bounds);

}  // namespace fabtrack::reliability

#endif  // FABTRACK_CORE_RELIABILITY_QUALIFICATION_H_
