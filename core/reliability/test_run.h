// Finds the instant at which a qualification test with an agreed number of failures is decided
// (SEMI E10 section 9.6.5.2). It has failed when more failures than allowed come before the
// required exposure is reached, and is shown when that exposure is reached first. Nothing that
// happens later changes the result.
//
// Several entities may run at once, and then their exposure and failures are pooled in order of
// time. Exposure is in ticks: microseconds or cycles.

#ifndef FABTRACK_CORE_RELIABILITY_TEST_RUN_H_
#define FABTRACK_CORE_RELIABILITY_TEST_RUN_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/base/time.h"
#include "core/reliability/records.h"

namespace fabtrack::reliability {

// The pooled exposure and failures of a period. Exposure is summed in a fixed number of slices of
// time, so that a long history takes no more memory than a short one.
class RunLog {
 public:
  struct Slice {
    Period period;
    double exposure_before = 0;  // Since the start of the log's period.
    double exposure = 0;
  };

  explicit RunLog(Period period);

  // What these add must lie within the log's period, and may come in any order.
  void AddTime(Period span);
  void AddCycles(Micros time, int64_t count);
  void AddFailure(Micros start) { failures_.push_back(start); }

  double exposure() const;
  const std::vector<Micros>& failures() const { return failures_; }

  // Returns the slice in which the exposure reaches `amount`, or nothing if it never does.
  std::optional<Slice> SliceThatReaches(double amount) const;

 private:
  size_t IndexOf(Micros time) const { return (time - period_.from) / width_; }
  Period PeriodOf(size_t index) const;

  Period period_;
  Micros width_;
  std::vector<double> slices_;
  std::vector<Micros> failures_;
};

struct TestTerms {
  Exposure clock = Exposure::kProductiveTime;
  double required_exposure = 0;
  int64_t allowed_failures = 0;
};

// How far a test has come: up to the instant at which it was decided, or else to the period's end.
struct TestRun {
  double exposure = 0;
  int64_t failures = 0;
  std::optional<Micros> decided;
};

// Adds to the log all that the entities under test did in the period.
using RunReader = absl::FunctionRef<absl::Status(Period, RunLog&)>;

// Follows a test through `period`. It calls `read` for the whole period, and then for a few parts
// of it. Exposure that is reached at the very instant of a failure comes first.
absl::StatusOr<TestRun> FollowTest(const TestTerms& terms, Period period, RunReader read);

}  // namespace fabtrack::reliability

#endif  // FABTRACK_CORE_RELIABILITY_TEST_RUN_H_
