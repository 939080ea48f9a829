// The handlers of HistoryService that read states: each entity's present status, and the intervals
// that it spent in each state over a period.

#ifndef FABTRACK_SERVER_SERVICES_HISTORY_H_
#define FABTRACK_SERVER_SERVICES_HISTORY_H_

#include "fabtrack/v1/history.pb.h"
#include "server/services/call.h"
#include "storage/queries.h"

namespace fabtrack::server {

absl::Status ListStatuses(const Call& call, const v1::ListStatusesRequest& request,
                          v1::ListStatusesResponse& response);
absl::Status ListIntervals(const Call& call, const v1::ListIntervalsRequest& request,
                           v1::ListIntervalsResponse& response);

// Fills in the present status of `part`, as ListStatuses and Watch give it.
void ToWire(const e10::Tool& tool, e10::PartId part, const storage::Present& present,
            v1::EntityStatus& status);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_HISTORY_H_
