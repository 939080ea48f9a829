// The inputs of the line simulator: a production line, and the policies for preventive maintenance
// (PM) to try on it. The model follows Crespo Marquez, Gupta and Ignizio, "Improving preventive
// maintenance scheduling in semiconductor fabrication facilities".
//
// Wafers arrive as a Poisson stream and pass the stages in series. A stage has parallel tools and a
// stocker, where wafers wait for them. Arrivals at a full first stocker are turned away; a full
// later one blocks the tool before it. A tool's age is its time up since its last PM or repair, and
// it can fail whenever it is up, busy or not. A PM or a failure suspends the wafer in work. All
// times are in minutes.

#ifndef FABTRACK_CORE_LINESIM_LINE_H_
#define FABTRACK_CORE_LINESIM_LINE_H_

#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

#include "core/maintenance/release.h"
#include "core/stats/distribution.h"

namespace fabtrack::linesim {

// A Weibull time to failure: a tool reaches an age with the chance exp(-(age / scale)^shape). A
// shape above 1 means wear. At 1 the failure rate is constant, so a PM prevents nothing. With the
// default, infinite scale the tool never fails.
struct Wear {
  double shape = 1;
  double scale = HUGE_VAL;
};

struct Tool {
  stats::Distribution process;  // The time for one wafer.
  stats::Distribution repair;
  stats::Distribution pm;
  Wear wear;
  double initial_age = 0;
};

struct Stage {
  int64_t capacity = 0;  // The most wafers that its stocker holds.
  int64_t initial = 0;   // The wafers in the stocker at the start.
  std::vector<Tool> tools;
};

struct Line {
  double horizon = 0;       // The length of a run.
  double arrival_rate = 0;  // Wafers per minute.
  std::vector<Stage> stages;
};

// When tools get their PMs. A PM never starts before the tool's age reaches `earliest`, and always
// starts when it reaches `latest`. In between, `rule` decides: kAge starts it at once,
// kAvailability when no other tool of the stage is down, and kBuffer when the stage's stocker holds
// at most `max_wip` wafers.
struct Policy {
  std::string name;
  maintenance::ReleaseRule rule = maintenance::ReleaseRule::kAge;
  double earliest = HUGE_VAL;    // Infinite for no PMs at all.
  double latest = HUGE_VAL;      // Infinite if the rule may hold a PM back for ever.
  std::vector<int64_t> max_wip;  // One for each stage; empty means 0 for all.
};

}  // namespace fabtrack::linesim

#endif  // FABTRACK_CORE_LINESIM_LINE_H_
