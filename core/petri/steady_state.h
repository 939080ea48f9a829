// The steady state of a Markov chain.
//
// A small or thin chain is solved by elimination. Any other takes Gauss-Seidel sweeps, in whichever
// direction does better, with Anderson's acceleration.
#ifndef FABTRACK_CORE_PETRI_STEADY_STATE_H_
#define FABTRACK_CORE_PETRI_STEADY_STATE_H_

#include <vector>

#include "absl/status/statusor.h"
#include "core/base/monitor.h"
#include "core/petri/rates.h"

namespace fabtrack::petri {

struct SteadyState {
  std::vector<double> chances;
  double residual = 0;  // The flow that does not balance, as a share of all flow.
};

// `members` is the chain's one closed class, and no row has an entry for itself.
// FAILED_PRECONDITION if it does not converge.
absl::StatusOr<SteadyState> FindSteadyState(const Rates& rates, const std::vector<State>& members,
                                            const Monitor& monitor);

}  // namespace fabtrack::petri

#endif  // FABTRACK_CORE_PETRI_STEADY_STATE_H_
