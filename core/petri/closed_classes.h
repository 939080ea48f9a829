// Finds the closed classes of a Markov chain. A closed class is a set of states that all lead to
// each other and to no state outside, so a chain that enters it stays for ever. A chain has a
// single steady state only if it has exactly one closed class.

#ifndef FABTRACK_CORE_PETRI_CLOSED_CLASSES_H_
#define FABTRACK_CORE_PETRI_CLOSED_CLASSES_H_

#include <vector>

#include "core/petri/rates.h"

namespace fabtrack::petri {

// Gives the states of each closed class, in rising order. The search stops at the second class,
// since two already rule out a single steady state. `rates` must have at least one row.
std::vector<std::vector<State>> FindClosedClasses(const Rates& rates);

}  // namespace fabtrack::petri

#endif  // FABTRACK_CORE_PETRI_CLOSED_CLASSES_H_
