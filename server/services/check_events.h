// The handler that tells an import beforehand what would become of its events. It stores nothing.

#ifndef FABTRACK_SERVER_SERVICES_CHECK_EVENTS_H_
#define FABTRACK_SERVER_SERVICES_CHECK_EVENTS_H_

#include "fabtrack/v1/ingest.pb.h"
#include "server/services/call.h"

namespace fabtrack::server {

absl::Status CheckEvents(const Call& call, const v1::CheckEventsRequest& request,
                         v1::CheckEventsResponse& response);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_CHECK_EVENTS_H_
