// Makes the PM calendar: every PM that lies ahead, with its start and the reason for that.
//
// The PMs of programs with `release: scheduled` get their starts from the optimiser, which begins
// from the bookings of the plan before. All others are expected when they are due. The functions
// here read no clock and store nothing, and the same arguments give the same plan.

#ifndef FABTRACK_CORE_CALENDAR_PLAN_H_
#define FABTRACK_CORE_CALENDAR_PLAN_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/monitor.h"
#include "core/calendar/hours.h"
#include "core/calendar/occurrence.h"

namespace fabtrack::calendar {

// A search takes this many steps for each task, unless its caller allows fewer in all.
inline constexpr int64_t kStepsPerTask = 600;

struct Plan {
  // The PMs under way, and those that start before the time asked for or within the horizon.
  std::vector<Occurrence> occurrences;  // By start. Their `follows` is cleared.
  Hours horizon;
  size_t task_count = 0;               // How many PMs the optimiser was given.
  std::vector<std::string> shortages;  // What keeps PMs from their windows, in words.

  // The costs (formulation.h) of the work that waits and of the PMs' timing, and the hours by which
  // PMs start after their windows.
  double waiting_cost = 0;
  double timing_cost = 0;
  int64_t overdue_hours = 0;

  // The series whose bookings differ from those of the situation. Store them to adopt the plan.
  std::vector<BookedSeries> changed;
  // It differs between two plans if anything that a search depends on does, except for the bookings
  // and small changes of demand.
  size_t digest = 0;
};

// With a `max_steps` of 0, each PM keeps its booking if that still fits, and the others are put
// where they cost least. The errors are CANCELLED, and RESOURCE_EXHAUSTED if the problem is too
// large.
absl::StatusOr<Plan> MakePlan(const Situation& situation, Micros until, int64_t max_steps,
                              const Monitor& monitor = Unwatched);

// Fits `plan`, which was made for `earlier`, to the situation as it has become. A series that has
// been booked anew or accepted since keeps its bookings.
absl::StatusOr<Plan> CarryOver(const Plan& plan, const Situation& earlier,
                               const Situation& present);

// How a crew is used, hour by hour.
struct CrewLoad {
  std::string crew;
  std::vector<int> technicians;
  std::vector<int> needed;  // By the PMs of all programs, scheduled or not.
};

std::vector<CrewLoad> LoadOfCrews(const Situation& situation, const Plan& plan, const Hours& hours);

}  // namespace fabtrack::calendar

#endif  // FABTRACK_CORE_CALENDAR_PLAN_H_
