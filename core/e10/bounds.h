// Confidence bounds on a mean time, or mean cycles, between failures (SEMI E10 section 9).
//
// They assume a constant failure rate, under which twice the exposure over the true mean is
// chi-square distributed. Each bound is one-sided at confidence c, so the two together make an
// interval of confidence 2c - 1.

#ifndef FABTRACK_CORE_E10_BOUNDS_H_
#define FABTRACK_CORE_E10_BOUNDS_H_

#include <cstdint>
#include <optional>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"

namespace fabtrack::e10 {

inline constexpr double kDefaultConfidence = 0.9;

// Remembers the quantiles that it has computed, since a report on many entities needs few distinct
// ones. Not thread-safe.
class Bounds {
 public:
  // Requires 0.5 <= confidence < 1.
  static absl::StatusOr<Bounds> At(double confidence);

  double confidence() const { return confidence_; }

  // For a period that ended at a set time. It exists with no failures too.
  double Lower(double exposure, int64_t failures);

  // For a test that was stopped at a failure. None with no failures.
  std::optional<double> LowerAtFailure(double exposure, int64_t failures);

  // None with no failures.
  std::optional<double> Upper(double exposure, int64_t failures);

  // The exposure that shows `mean` if it has at most `failures`.
  double ExposureToShow(double mean, int64_t failures);

 private:
  explicit Bounds(double confidence) : confidence_(confidence) {}

  double HalfQuantile(double probability, int64_t failures);

  double confidence_;
  absl::flat_hash_map<std::pair<double, int64_t>, double> half_quantiles_;
};

}  // namespace fabtrack::e10

#endif  // FABTRACK_CORE_E10_BOUNDS_H_
