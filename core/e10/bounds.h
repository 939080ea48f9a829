// Confidence bounds on a mean time, or mean cycles, between failures (SEMI E10 section 9). Exposure
// is the time or the cycles in which the failures were counted, and a bound is in the same unit.
//
// The bounds assume a constant failure rate, under which twice the exposure over the true mean is
// chi-square distributed. Each bound is one-sided at confidence c, so the two together make an
// interval of confidence 2c - 1. For example, at c = 0.9, 6 failures in 1,200 hours give 114 to 381
// hours, which is an 80% interval.

#ifndef FABTRACK_CORE_E10_BOUNDS_H_
#define FABTRACK_CORE_E10_BOUNDS_H_

#include <cstdint>
#include <optional>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"

namespace fabtrack::e10 {

inline constexpr double kDefaultConfidence = 0.9;

// Computes bounds at one confidence. It remembers the quantiles that it has computed, since a
// report on many entities needs few distinct ones. Not thread-safe.
class Bounds {
 public:
  // Returns INVALID_ARGUMENT unless 0.5 <= confidence < 1.
  static absl::StatusOr<Bounds> At(double confidence);

  double confidence() const { return confidence_; }

  // The lower bound for a period that ended at a set time. It exists even with no failures.
  double Lower(double exposure, int64_t failures);

  // The lower bound for a test that was stopped at its last failure. Absent with no failures.
  std::optional<double> LowerAtFailure(double exposure, int64_t failures);

  // The upper bound for either kind of ending. Absent with no failures.
  std::optional<double> Upper(double exposure, int64_t failures);

  // The inverse of Lower(): how long a test must run, with at most `failures`, for its lower bound
  // to reach `mean`.
  double ExposureToShow(double mean, int64_t failures);

 private:
  explicit Bounds(double confidence) : confidence_(confidence) {}

  double HalfQuantile(double probability, int64_t failures);

  double confidence_;
  absl::flat_hash_map<std::pair<double, int64_t>, double> half_quantiles_;
};

}  // namespace fabtrack::e10

#endif  // FABTRACK_CORE_E10_BOUNDS_H_
