// A production line and the PM policies to try on it, after Crespo Marquez, Gupta and Ignizio.
//
// Wafers arrive as a Poisson stream and pass stages in series. A stage has a stocker and parallel
// tools. Arrivals at a full first stocker are turned away; a full later one blocks the tool before
// it. A tool ages and can fail whenever it is up. A PM or a failure suspends the wafer in work, and
// sets the age to zero. All times are in minutes.

#ifndef FABTRACK_CORE_LINESIM_LINE_H_
#define FABTRACK_CORE_LINESIM_LINE_H_

#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

#include "core/maintenance/release.h"
#include "core/stats/distribution.h"

namespace fabtrack::linesim {

// A Weibull time to failure, by age. A shape of 1 is a constant rate.
struct Wear {
  double shape = 1;
  double scale = HUGE_VAL;
};

struct Tool {
  stats::Distribution process;
  stats::Distribution repair;
  stats::Distribution pm;
  Wear wear;
  double initial_age = 0;
};

struct Stage {
  int64_t capacity = 0;  // Of its stocker, which holds the wafers that wait.
  int64_t initial = 0;
  std::vector<Tool> tools;
};

struct Line {
  double horizon = 0;
  double arrival_rate = 0;
  std::vector<Stage> stages;
};

// The window is in terms of a tool's age. A stage is a tool set, and its WIP is what its stocker
// holds.
struct Policy {
  std::string name;
  maintenance::ReleaseRule rule = maintenance::ReleaseRule::kAge;
  double earliest = HUGE_VAL;
  double latest = HUGE_VAL;
  std::vector<int64_t> max_wip;  // By stage, for the buffer rule.
};

}  // namespace fabtrack::linesim

#endif  // FABTRACK_CORE_LINESIM_LINE_H_
