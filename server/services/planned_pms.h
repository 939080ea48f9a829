// The handlers of CalendarService that show the PM calendar and pin its PMs.

#ifndef FABTRACK_SERVER_SERVICES_PLANNED_PMS_H_
#define FABTRACK_SERVER_SERVICES_PLANNED_PMS_H_

#include <string>

#include "absl/status/statusor.h"
#include "fabtrack/v1/calendar.pb.h"
#include "server/services/call.h"
#include "storage/records/calendar.h"

namespace fabtrack::server {

absl::Status ListPlannedPms(const Call& call, const v1::ListPlannedPmsRequest& request,
                            v1::ListPlannedPmsResponse& response);
absl::Status ExportCalendar(const Call& call, const v1::ExportCalendarRequest& request,
                            v1::ExportCalendarResponse& response);
absl::Status PinPm(const Call& call, const v1::PinPmRequest& request, v1::PinPmResponse& response);
absl::Status UnpinPm(const Call& call, const v1::UnpinPmRequest& request,
                     v1::UnpinPmResponse& response);

// Reads a selection from a request, and returns NOT_FOUND if it has an unknown entity or crew.
absl::StatusOr<storage::CalendarSelection> ReadSelection(const Call& call,
                                                         const v1::CalendarSelection& wire);

// Returns the selected PMs as an iCalendar file that is called `name`.
absl::StatusOr<std::string> ICalendarOf(const Call& call, const std::string& name,
                                        const storage::CalendarSelection& selection);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_PLANNED_PMS_H_
