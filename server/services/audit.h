// The handlers of HistoryService that list what was sent: events with what became of them, and the
// readings and WIP levels that are in force.

#ifndef FABTRACK_SERVER_SERVICES_AUDIT_H_
#define FABTRACK_SERVER_SERVICES_AUDIT_H_

#include "fabtrack/v1/history.pb.h"
#include "server/services/call.h"

namespace fabtrack::server {

absl::Status ListEvents(const Call& call, const v1::ListEventsRequest& request,
                        v1::ListEventsResponse& response);
absl::Status ListReadings(const Call& call, const v1::ListReadingsRequest& request,
                          v1::ListReadingsResponse& response);
absl::Status ListWipLevels(const Call& call, const v1::ListWipLevelsRequest& request,
                           v1::ListWipLevelsResponse& response);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_AUDIT_H_
