// Tests whether a signal foretells failures better than age alone does.
//
// Just before each failure, the failing life's signal is ranked among those of all lives at that
// same age. If the signal means nothing, each rank is as likely as any other. The evidence is the
// sum of the ranks' excess over the middle, in standard deviations of that sum.

#ifndef FABTRACK_CORE_HEALTH_EVIDENCE_H_
#define FABTRACK_CORE_HEALTH_EVIDENCE_H_

#include <vector>

#include "absl/types/span.h"

namespace fabtrack::health {

// Noise has this much evidence about once in 160 times.
inline constexpr double kLeastEvidence = 2.5;

struct Signal {
  std::vector<double> by_age;  // From age 1. Higher means worse, and NaN unknown.
  bool failed = false;         // In the period after the last of `by_age`.
};

// Returns 0 if no failure has another life to be compared with.
double EvidenceOf(absl::Span<const Signal> signals);

}  // namespace fabtrack::health

#endif  // FABTRACK_CORE_HEALTH_EVIDENCE_H_
