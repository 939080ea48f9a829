// The ways in which a scenario reaches the daemon.

#ifndef FABTRACK_TESTS_PROPERTY_DELIVERY_H_
#define FABTRACK_TESTS_PROPERTY_DELIVERY_H_

#include <functional>
#include <vector>

#include "tests/property/daemon_under_test.h"
#include "tests/property/scenario.h"

namespace fabtrack::model {

// The plant, then the events by time, then the corrections. Gives those that were accepted.
std::vector<Correction> DeliverCleanly(const Scenario& scenario, DaemonUnderTest& daemon);

enum class PlantArrives { kFirst, kLast, kInBetween };

// Events come late or in no order, in batches of any size that are often sent again, with and
// without a sequence. Restarts and corrections fall in between; a correction that is refused is
// tried again later. `after_step` runs after every request.
void DeliverRoughly(
    const Scenario& scenario, PlantArrives plant, Random& random, DaemonUnderTest& daemon,
    const std::function<void()>& after_step = [] {});

}  // namespace fabtrack::model

#endif  // FABTRACK_TESTS_PROPERTY_DELIVERY_H_
