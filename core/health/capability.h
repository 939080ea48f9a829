// The machine capability index (MCI) and the health score of A. Chen, "Semiconductor Equipment
// Monitoring and Preventive Maintenance" (NSC 89-2212-E-002-041).
// docs/maintenance.md gives the formulas, and where they depart from the paper.

#ifndef FABTRACK_CORE_HEALTH_CAPABILITY_H_
#define FABTRACK_CORE_HEALTH_CAPABILITY_H_

#include <cstddef>

#include "absl/types/span.h"

namespace fabtrack::health {

// `scaled` holds (value - target) / half-width: `readings` values of the first sensor, then as many
// of the next. It needs at least one. With every value on target the MCI is infinite.
double Mci(absl::Span<const double> scaled, size_t readings);

// From 0 to 100: 70 at an MCI of 1.33, and 95 at 2.
double ScoreOf(double mci);

}  // namespace fabtrack::health

#endif  // FABTRACK_CORE_HEALTH_CAPABILITY_H_
