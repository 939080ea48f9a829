// Conversions for the PM calendar. An error starts with the path of its field.

#ifndef FABTRACK_SERVER_WIRE_CALENDAR_H_
#define FABTRACK_SERVER_WIRE_CALENDAR_H_

#include <vector>

#include "absl/status/statusor.h"
#include "core/calendar/compliance.h"
#include "core/calendar/plan.h"
#include "fabtrack/v1/calendar.pb.h"
#include "fabtrack/v1/plant.pb.h"
#include "server/wire/common.h"
#include "storage/records/calendar.h"

namespace fabtrack::server {

// How far ahead a calendar may be asked for, and a PM be pinned.
inline constexpr Micros kLongestOutlook = 371 * kDay;

// Validates each crew by itself, and refuses a name that is given twice.
absl::StatusOr<std::vector<calendar::Crew>> FromWire(const Repeated<v1::Crew>& wire);
absl::StatusOr<calendar::Forecast> FromWire(const v1::DemandForecast& wire);
absl::StatusOr<storage::CalendarSelection> FromWire(const v1::CalendarSelection& wire);

void ToWire(const calendar::Crew& crew, v1::Crew& wire);
void ToWire(const calendar::Forecast& forecast, v1::DemandForecast& wire);
void ToWire(const storage::CalendarSelection& selection, v1::CalendarSelection& wire);
void ToWire(const calendar::Situation& situation, const calendar::Occurrence& pm,
            v1::PlannedPm& wire);
// Leaves the names and `overdue_now` to the caller.
void ToWire(const calendar::Compliance& counts, v1::Compliance& wire);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_WIRE_CALENDAR_H_
