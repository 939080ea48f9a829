// The handler of HistoryService.Watch, which streams changes of state. A watch starts with every
// entity's status or resumes after a revision. It is worked out from the stored histories, so it
// can resume with no gap even after a restart.

#ifndef FABTRACK_SERVER_SERVICES_WATCH_H_
#define FABTRACK_SERVER_SERVICES_WATCH_H_

#include "fabtrack/v1/history.pb.h"
#include "server/services/call.h"

namespace fabtrack::server {

absl::StatusOr<std::unique_ptr<Feed>> Watch(const Call& call, const v1::WatchRequest& request);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_WATCH_H_
