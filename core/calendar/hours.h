// The PM calendar plans in whole hours of the plant's clock. This file relates those to instants
// and to shifts.

#ifndef FABTRACK_CORE_CALENDAR_HOURS_H_
#define FABTRACK_CORE_CALENDAR_HOURS_H_

#include <string>
#include <vector>

#include "absl/time/time.h"
#include "core/base/time.h"
#include "core/e10/shift.h"

namespace fabtrack::calendar {

// A run of hours, numbered from 0. They are the slots of a scheduling problem.
struct Hours {
  // Returns `count` hours, of which the first is the hour of the clock that has `time` in it.
  static Hours From(Micros time, int count, absl::TimeZone zone);

  Micros StartOf(int hour) const { return origin + (hour * kHour); }
  Micros end() const { return StartOf(count); }

  // The hour that has `time` in it, and the first that starts at `time` or later. Neither need be
  // within the run, but both are cut to what a scheduling problem allows.
  int Floor(Micros time) const;
  int Ceil(Micros time) const;

  Micros origin = 0;
  int count = 0;
};

// One occurrence of a shift.
struct WorkedShift {
  Period period;
  std::string name;
};

// Returns the shifts that fill `period`, cut at its edges. With no `shifts` it returns one that has
// no name.
std::vector<WorkedShift> ShiftsIn(Period period, absl::TimeZone zone,
                                  const std::vector<e10::Shift>& shifts);

// Returns for each hour whether it starts in a shift that has one of `names`. `worked` must fill
// the hours.
std::vector<bool> HoursStartingIn(const std::vector<std::string>& names, const Hours& hours,
                                  const std::vector<WorkedShift>& worked);

// Returns the hour of the week on the clock of `zone`, from 0 for Monday 00:00 to 167.
int HourOfWeek(Micros time, absl::TimeZone zone);
inline constexpr int kHoursPerWeek = 168;

// Writes `time` for a planner, as in "Mon 2024-03-04 07:00".
std::string DayAndTime(Micros time, absl::TimeZone zone);

}  // namespace fabtrack::calendar

#endif  // FABTRACK_CORE_CALENDAR_HOURS_H_
