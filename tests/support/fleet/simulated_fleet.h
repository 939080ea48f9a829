// Makes up the lives of a fleet that wears out, with the readings of its sensors.
//
// A life's length by wear is lognormal. Its damage grows as the cube of its age, to about 1 when it
// fails. A sensor reads its level, plus its gain times the damage, plus noise with a deviation
// of 1.

#ifndef FABTRACK_TESTS_SUPPORT_FLEET_SIMULATED_FLEET_H_
#define FABTRACK_TESTS_SUPPORT_FLEET_SIMULATED_FLEET_H_

#include <cstdint>
#include <vector>

#include "core/wear/life.h"

namespace fabtrack::test {

struct FleetDesign {
  double median_life = 100;  // In periods.
  double life_spread = 0.3;  // The deviation of its logarithm.
  // For the sensors "s00", "s01" and so on, whose levels are 100, 200 and so on.
  std::vector<double> gains = {6, -5, 4, 3, 0, 0};
  // If there are any, every other life fails in a second mode with these gains.
  std::vector<double> other_gains;
  double start_spread = 0;   // The deviation of each sensor's level from life to life.
  double sudden_hazard = 0;  // Of a failure with no warning, for each period.
  // Each period runs one of this many recipes, "r0" and so on, which raises all levels by 50 times
  // its number.
  int recipes = 1;
};

// Returns `count` lives that run to failure. The same arguments always give the same lives.
std::vector<wear::Life> SimulateLives(const FleetDesign& design, int count, uint64_t seed);

// Returns what the history would show of `life` if it had a PM at `pm_age`.
wear::Life CutShort(wear::Life life, double pm_age);

}  // namespace fabtrack::test

#endif  // FABTRACK_TESTS_SUPPORT_FLEET_SIMULATED_FLEET_H_
