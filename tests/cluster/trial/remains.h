// Reads what a node has left on its disk, without the help of a daemon.

#ifndef FABTRACK_TESTS_CLUSTER_TRIAL_REMAINS_H_
#define FABTRACK_TESTS_CLUSTER_TRIAL_REMAINS_H_

#include "tests/cluster/site/site.h"
#include "tests/cluster/trial/history.h"

namespace fabtrack::faults {

// The daemon must be stopped. `verify_failure` is left empty.
NodeRemains ReadRemains(const Machine& machine);

}  // namespace fabtrack::faults

#endif  // FABTRACK_TESTS_CLUSTER_TRIAL_REMAINS_H_
