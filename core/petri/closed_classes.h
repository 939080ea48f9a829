// Finds the sets of states that a chain can enter and never leave.

#ifndef FABTRACK_CORE_PETRI_CLOSED_CLASSES_H_
#define FABTRACK_CORE_PETRI_CLOSED_CLASSES_H_

#include <vector>

#include "core/petri/rates.h"

namespace fabtrack::petri {

// The members of each, rising. It stops after two, which already rule out one steady state.
std::vector<std::vector<State>> FindClosedClasses(const Rates& rates);

}  // namespace fabtrack::petri

#endif  // FABTRACK_CORE_PETRI_CLOSED_CLASSES_H_
