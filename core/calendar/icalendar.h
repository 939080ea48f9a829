// Writes PMs as iCalendar (RFC 5545), which calendar programs import or subscribe to.

#ifndef FABTRACK_CORE_CALENDAR_ICALENDAR_H_
#define FABTRACK_CORE_CALENDAR_ICALENDAR_H_

#include <string>
#include <vector>

#include "core/base/time.h"

namespace fabtrack::calendar {

struct CalendarEvent {
  std::string uid;  // It must stay the same when the event moves.
  Period period;
  std::string summary;
  std::string description;
  std::string location;
  bool confirmed = false;  // Otherwise it is tentative.
};

// Returns the whole file, with times in UTC. `now` is when it was made. All text must be UTF-8.
std::string WriteICalendar(const std::string& name, const std::vector<CalendarEvent>& events,
                           Micros now);

}  // namespace fabtrack::calendar

#endif  // FABTRACK_CORE_CALENDAR_ICALENDAR_H_
