// A situation is all that the PM calendar (plan.h) is made from. It is gathered at one moment, and
// can then be planned on any thread, as it refers to nothing but programs, which never change.

#ifndef FABTRACK_CORE_CALENDAR_SITUATION_H_
#define FABTRACK_CORE_CALENDAR_SITUATION_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/time/time.h"
#include "core/calendar/booking.h"
#include "core/calendar/crew.h"
#include "core/calendar/demand.h"
#include "core/e10/definition.h"
#include "core/e10/shift.h"
#include "core/maintenance/review.h"

namespace fabtrack::calendar {

// What a PM is taken to last if its class has no `duration` and the history has none of it.
inline constexpr Micros kAssumedDuration = kHour;

// How the PMs of one class stand on one entity.
struct Series {
  BookedSeries booked;
  Micros usual_duration = 0;  // 0 if it is not known.

  // The start of a PM of the class that is going on. Once that has lasted long enough to count, the
  // "next" PM is the one after it.
  std::optional<Micros> under_way_since;
  bool under_way_counts = false;

  // The next PM. Its window runs from when it is due to when it is overdue, and starts at
  // kEndOfTime if none is in sight.
  Period window = {kEndOfTime, kEndOfTime};
  bool forecast = false;  // The window is a forecast by use or by health, and wavers.
  bool by_health = false;
  std::optional<Micros> likely_failure;  // When the prognosis, if any, makes a failure likely.
  int64_t recommendation = 0;            // Its id in the worklist, or 0 if it is not listed yet.
  bool accepted = false;
  Micros deferred_until = kBeginningOfTime;
};

// An entity that a program covers.
struct CoveredEntity {
  std::string name;
  const maintenance::Program* program = nullptr;
  Micros retired = kEndOfTime;
  maintenance::UseRate use;
  std::vector<Series> series;  // In the order of the program's classes, or one if it has none.
};

// Like tools that share a queue of work. A tool that is in no tool set makes one by itself.
struct ToolGroup {
  std::string name;
  std::vector<e10::ToolDefinition> tools;
  std::vector<std::string> stopped;  // Its tools and modules that are down or nonscheduled.
  std::vector<std::string> retired;  // The modules of its tools that are.
  Forecast forecast;
  WeeklyUse use = {};
  int64_t wip = 0;  // Its latest WIP level, or 0 if that is missing or stale.
};

struct Situation {
  Micros now = 0;
  absl::TimeZone zone = absl::UTCTimeZone();
  std::vector<e10::Shift> shifts;
  std::vector<Crew> crews;
  std::vector<CoveredEntity> entities;
  // The groups of the entities that have scheduled PMs, or a PM under way.
  std::vector<ToolGroup> groups;
};

// Describes an entity whose `standing` has a program. `first_name` is its name before any rename.
CoveredEntity Describe(const maintenance::Standing& standing, const std::string& first_name,
                       const Bookings& bookings, Micros now, absl::TimeZone zone);

inline bool IsScheduled(const maintenance::Program& program) {
  return program.release.rule == maintenance::ReleaseRule::kScheduled;
}

// Returns the class with this index, which has no name and no interval if the program has no
// classes.
const maintenance::PmClass& ClassOf(const maintenance::Program& program, size_t pm_class);

}  // namespace fabtrack::calendar

#endif  // FABTRACK_CORE_CALENDAR_SITUATION_H_
