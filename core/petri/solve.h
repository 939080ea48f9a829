// Works out the long-run measures of a net numerically, with no sampling error.
//
// It lists every tangible marking that the net can reach (state_space.h), finds the share of time
// spent in each (steady_state.h), and averages the statistics over them. The markings must be
// finite in number, and at most one timer that is not exponential may run at a time
// (embedded_chain.h). For other nets, use Simulate (simulate.h).

#ifndef FABTRACK_CORE_PETRI_SOLVE_H_
#define FABTRACK_CORE_PETRI_SOLVE_H_

#include <cstdint>
#include <map>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/monitor.h"
#include "core/petri/net.h"

namespace fabtrack::petri {

struct Solution {
  size_t tangible_states = 0;  // The reachable markings in which time passes.
  size_t arcs = 0;             // The ordered pairs of different states with a move between them.
  double residual = 0;  // The flow between states that does not balance, as a share of all flow.
  // In the order of Net::measures. One that divides by zero is infinite or NaN.
  std::vector<double> measures;
  // In the order of Net::watched_places: the share of time for which the place holds each number of
  // tokens. A number that it never holds in the long run is left out.
  std::vector<std::map<int64_t, double>> distributions;
};

// Returns RESOURCE_EXHAUSTED past `max_states`, kMaxTokenCounts or the limit on memory, and
// CANCELLED if `monitor` asks to stop. Any other obstacle is a FAILED_PRECONDITION that names it,
// such as a deadlock, several closed classes, an endless loop of immediate transitions, two timers,
// or no convergence.
absl::StatusOr<Solution> Solve(const Net& net, size_t max_states, const Monitor& monitor);

}  // namespace fabtrack::petri

#endif  // FABTRACK_CORE_PETRI_SOLVE_H_
