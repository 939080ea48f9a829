// The steady-state measures of a net, by simulation.
//
// Eight replications run on all cores, twice as long each time, until every measure is as precise
// as asked. Their common transient is dropped, and each transition's luck serves as a control
// variate. The result depends on the seed alone.

#ifndef FABTRACK_CORE_PETRI_SIMULATE_H_
#define FABTRACK_CORE_PETRI_SIMULATE_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/monitor.h"
#include "core/petri/net.h"
#include "core/stats/interval.h"

namespace fabtrack::petri {

struct Precision {
  double confidence = 0.95;
  double relative_error = 0.02;  // The interval's half-width over its middle.
  uint64_t seed = 0;
  int64_t max_firings = 200'000'000;
};

struct Estimates {
  std::vector<std::optional<stats::Interval>> measures;  // None for one that divides by zero.
  int64_t firings = 0;
  double time = 0;       // Of each replication,
  double transient = 0;  // and how much of it was dropped.
  bool precise = false;  // If not, the notes say what falls short.
  std::vector<std::string> notes;
};

// FAILED_PRECONDITION for a deadlock, an endless loop, a faulty expression, or a measure that never
// settles.
absl::StatusOr<Estimates> Simulate(const Net& net, const Precision& precision,
                                   const Monitor& monitor);

}  // namespace fabtrack::petri

#endif  // FABTRACK_CORE_PETRI_SIMULATE_H_
