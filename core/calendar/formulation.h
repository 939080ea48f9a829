// Turns a situation into a scheduling problem (core/scheduling/problem.h) whose slots are hours.
//
// Its tasks are the scheduled PMs that may start within the horizon, and the PMs under way. The
// unit of cost is an hour of one tool's work that waits for an hour. The costs below are assumed.

#ifndef FABTRACK_CORE_CALENDAR_FORMULATION_H_
#define FABTRACK_CORE_CALENDAR_FORMULATION_H_

#include <cstddef>
#include <optional>
#include <vector>

#include "core/calendar/hours.h"
#include "core/calendar/occurrence.h"
#include "core/scheduling/problem.h"

namespace fabtrack::calendar {

inline constexpr double kEarlyCost = 0.05;      // For each hour before a PM is due.
inline constexpr double kLateCost = 0.02;       // For each hour after.
inline constexpr double kOverdueCost = 10'000;  // For each hour after its window.
// A start at the very end of a window would be late after any delay. So each of its last hours
// costs more, but only in the second half of the time from when the PM is due.
inline constexpr int kMarginHours = 4;
inline constexpr double kMarginCost = 100;
// A booked PM moves only to gain more than the first. In this shift or the next it takes the
// second, which in effect only a PM that would be overdue outweighs.
inline constexpr double kMoveCost = 2;
inline constexpr double kLateMoveCost = 5'000;
// How much longer a tool or module that is down or nonscheduled is taken to stay so.
inline constexpr int kOutageHours = 8;

struct Formulation {
  Hours hours;  // The longest horizon of the scheduled programs. With none, the count is 0.
  // A tool set is named by its index in Situation::groups, and a task by its index.
  scheduling::Problem problem;
  std::vector<size_t> occurrence_of;           // For each task.
  std::vector<std::optional<size_t>> task_of;  // For each occurrence.
};

Hours HorizonOf(const Situation& situation);

// `occurrences` must reach to the end of the horizon.
Formulation Formulate(const Situation& situation, const std::vector<Occurrence>& occurrences);

}  // namespace fabtrack::calendar

#endif  // FABTRACK_CORE_CALENDAR_FORMULATION_H_
