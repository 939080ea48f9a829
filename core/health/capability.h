// The machine capability index (MCI) and the health score of A. Chen, "Semiconductor Equipment
// Monitoring and Preventive Maintenance" (NSC 89-2212-E-002-041).
//
// The MCI says how well many sensors together stay within their limits; higher is better. It
// measures around the targets, so drift lowers it as well as spread. For one sensor it is the
// process capability index Cpm: 1 / (3 * the root mean square of the scaled values). For several,
// it is the smaller of the worst sensor's Cpm and an index of the volume that the values fill,
// which assumes that they are jointly normal. Correlations are shrunk toward zero, so there may be
// fewer readings than sensors.
//
// docs/maintenance.md gives the formulas, and where they depart from the paper.

#ifndef FABTRACK_CORE_HEALTH_CAPABILITY_H_
#define FABTRACK_CORE_HEALTH_CAPABILITY_H_

#include <cstddef>

#include "absl/types/span.h"

namespace fabtrack::health {

// Returns the MCI of values that are scaled to (value - target) / half-width. `scaled` holds
// `readings` values of the first sensor, then as many of the next, and so on. There must be at
// least one sensor and one reading. With every value on target the MCI is infinite.
double Mci(absl::Span<const double> scaled, size_t readings);

// Turns an MCI into a health score from 0 to 100, which is 70 at an MCI of 1.33 and 95 at 2.
double ScoreOf(double mci);

}  // namespace fabtrack::health

#endif  // FABTRACK_CORE_HEALTH_CAPABILITY_H_
