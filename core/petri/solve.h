// The steady-state measures of a net, by numerical solution.

#ifndef FABTRACK_CORE_PETRI_SOLVE_H_
#define FABTRACK_CORE_PETRI_SOLVE_H_

#include <vector>

#include "absl/status/statusor.h"
#include "core/base/monitor.h"
#include "core/petri/net.h"

namespace fabtrack::petri {

struct Solution {
  size_t tangible_states = 0;
  size_t arcs = 0;
  double residual = 0;
  std::vector<double> measures;  // One is not finite where it divides by zero.
};

// Whatever keeps a net from having one steady state, or from being solved, is an error that says
// so.
absl::StatusOr<Solution> Solve(const Net& net, size_t max_states, const Monitor& monitor);

}  // namespace fabtrack::petri

#endif  // FABTRACK_CORE_PETRI_SOLVE_H_
