// Holds what the journal has for the PM calendar: the crews, the forecasts and the bookings.

#ifndef FABTRACK_SERVER_SCHEDULER_CALENDAR_RECORDS_H_
#define FABTRACK_SERVER_SCHEDULER_CALENDAR_RECORDS_H_

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "core/calendar/booking.h"
#include "core/calendar/crew.h"
#include "core/calendar/demand.h"
#include "storage/sqlite.h"

namespace fabtrack::server {

// Not thread-safe.
class CalendarRecords {
 public:
  // Reads what is new in the journal.
  absl::Status Refresh(storage::Connection& connection);

  // Those that are not retired, by name.
  std::vector<calendar::Crew> Crews() const;
  // Gives one with no demand if no host has sent any.
  calendar::Forecast ForecastFor(const std::string& tool_set) const;
  const calendar::Bookings& bookings() const { return bookings_; }

 private:
  e10::Revision known_ = 0;
  e10::NameMap<calendar::Crew> crews_;
  e10::NameMap<calendar::Forecast> forecasts_;
  calendar::Bookings bookings_;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SCHEDULER_CALENDAR_RECORDS_H_
