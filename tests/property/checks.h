// Comparisons that name the first difference, and the seeds to run them on.

#ifndef FABTRACK_TESTS_PROPERTY_CHECKS_H_
#define FABTRACK_TESTS_PROPERTY_CHECKS_H_

#include <functional>
#include <string>
#include <vector>

#include "tests/property/daemon_under_test.h"
#include "tests/property/scenario.h"

namespace fabtrack::model {

// From before any scenario until now.
inline constexpr Period kAllTime = {0, kNever};

// Runs `test` on the seeds from 0 to `count` - 1, and stops at the first that fails. In the
// environment, FABTRACK_SEEDS=500 sets the count and FABTRACK_SEED=17 picks one seed.
void ForEachSeed(int count, const std::function<void(int seed)>& test);

// Each of these is empty if there is no difference.
std::string Difference(const std::vector<Interval>& actual, const std::vector<Interval>& expected);
std::string Difference(const Quantities& actual, const Quantities& expected);

// Compares the intervals and quantities of every entity.
std::string Difference(const DaemonUnderTest& daemon, const Histories& expected, Period period);

// The same over all time and over `periods` random periods.
std::string Difference(const DaemonUnderTest& daemon, const Histories& expected,
                       const Scenario& scenario, int periods, Random& random);

}  // namespace fabtrack::model

#endif  // FABTRACK_TESTS_PROPERTY_CHECKS_H_
