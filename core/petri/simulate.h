// Estimates the long-run measures of a net by simulation. Unlike Solve (solve.h), it allows any
// number of states and of timers at once, but gives confidence intervals and not exact values.
//
// Eight independent runs, called replications, are played in parallel, and their length is doubled
// until every measure is as precise as asked. The transient, the start of each run that still shows
// the initial marking, is dropped. Each transition's luck (player.h) is a control variate: the part
// of the error that it explains is taken out. A seed gives the same result on any number of cores.
//
// The method assumes that the net has one steady state. It cannot see an event so rare that no run
// has met it.

#ifndef FABTRACK_CORE_PETRI_SIMULATE_H_
#define FABTRACK_CORE_PETRI_SIMULATE_H_

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/monitor.h"
#include "core/petri/net.h"
#include "core/stats/interval.h"

namespace fabtrack::petri {

struct Precision {
  double confidence = 0.95;      // Of the two-sided intervals.
  double relative_error = 0.02;  // The goal for each interval's half-width over its middle.
  uint64_t seed = 0;
  // The runs are not doubled again if that would take their total firings past this.
  int64_t max_firings = 200'000'000;
};

struct Estimates {
  // In the order of Net::measures. One is absent if it is not finite, as after a division by zero.
  std::vector<std::optional<stats::Interval>> measures;
  int64_t firings = 0;             // Of all replications together.
  double time = 0;                 // The length of each replication, in the net's unit.
  double transient = 0;            // How much of that time was dropped from the start.
  bool precise = false;            // Whether the goal was met. If not, `notes` says where.
  std::vector<std::string> notes;  // Reasons to doubt the result, for a person to read.
  int replications = 0;            // The number of independent runs.
  // In the order of Net::watched_places: the share of time for which the place holds each number of
  // tokens that was seen after the transient. The goal for each half-width is `relative_error`
  // times the place's largest share, since no run is long enough to meet it for the rarest.
  std::vector<std::map<int64_t, stats::Interval>> distributions;
};

// Returns FAILED_PRECONDITION for a deadlock, an endless loop of immediate transitions, an invalid
// value of an expression, or a net that never settles; RESOURCE_EXHAUSTED for too many timers or
// past kMaxTokenCounts; and CANCELLED if `monitor` asks to stop.
// Falling short of the precision is not an error.
absl::StatusOr<Estimates> Simulate(const Net& net, const Precision& precision,
                                   const Monitor& monitor);

}  // namespace fabtrack::petri

#endif  // FABTRACK_CORE_PETRI_SIMULATE_H_
