// The handler of MetricsService.

#ifndef FABTRACK_SERVER_SERVICES_METRICS_H_
#define FABTRACK_SERVER_SERVICES_METRICS_H_

#include "fabtrack/v1/metrics.pb.h"
#include "server/services/call.h"

namespace fabtrack::server {

absl::Status ListReports(const Call& call, const v1::ListReportsRequest& request,
                         v1::ListReportsResponse& response);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_METRICS_H_
