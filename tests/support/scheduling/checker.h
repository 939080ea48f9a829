// Costs a PM schedule and checks its rules, slot by slot and by names, in the plainest way. It
// shares no code with the optimiser, only the definition of a problem. Names must match in case.

#ifndef FABTRACK_TESTS_SUPPORT_SCHEDULING_CHECKER_H_
#define FABTRACK_TESTS_SUPPORT_SCHEDULING_CHECKER_H_

#include <string>
#include <vector>

#include "core/scheduling/problem.h"

namespace fabtrack::test {

struct CheckedSchedule {
  // Each broken rule in words. One that only pinned tasks break is left out.
  std::vector<std::string> faults;
  double cost = 0;
  double move_cost = 0;  // It is no part of `cost`.
};

CheckedSchedule CheckSchedule(const scheduling::Problem& problem, const scheduling::Starts& starts);

// The least cost, with move costs, of all schedules without a fault. It tries every one.
double LeastCostOfAllSchedules(const scheduling::Problem& problem);

}  // namespace fabtrack::test

#endif  // FABTRACK_TESTS_SUPPORT_SCHEDULING_CHECKER_H_
