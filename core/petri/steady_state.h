// Finds the steady state of a Markov chain: the long-run chance of each state, at which the flow
// into every state equals the flow out. The flow along a move is its rate times the chance of the
// state that it leaves.
//
// A chain that is small, or whose moves join only nearby states, is solved directly
// (elimination.h). Any other is solved by Gauss-Seidel sweeps over the states, forwards or
// backwards, whichever settles faster, with Anderson's acceleration. Sweeps may fail when rates lie
// very far apart, and elimination is then used after all if it fits in memory.

#ifndef FABTRACK_CORE_PETRI_STEADY_STATE_H_
#define FABTRACK_CORE_PETRI_STEADY_STATE_H_

#include <vector>

#include "absl/status/statusor.h"
#include "core/base/monitor.h"
#include "core/petri/rates.h"

namespace fabtrack::petri {

struct SteadyState {
  std::vector<double> chances;  // By state. They sum to 1.
  double residual = 0;          // The flow that does not balance, as a share of all flow.
};

// `members` is the chain's one closed class (closed_classes.h), in rising order; other states get a
// chance of 0. `rates` must have no entry from a state to itself. Returns FAILED_PRECONDITION if
// the solution does not converge or its residual is above 1e-6, and CANCELLED if `monitor` says so.
absl::StatusOr<SteadyState> FindSteadyState(const Rates& rates, const std::vector<State>& members,
                                            const Monitor& monitor);

}  // namespace fabtrack::petri

#endif  // FABTRACK_CORE_PETRI_STEADY_STATE_H_
