// The handler of MetricsService, which reports the E10 figures, such as availability and MTBF, of
// single entities or of a pool. The daemon's own counters are in server/http/prometheus.h.

#ifndef FABTRACK_SERVER_SERVICES_METRICS_H_
#define FABTRACK_SERVER_SERVICES_METRICS_H_

#include "fabtrack/v1/metrics.pb.h"
#include "server/services/call.h"

namespace fabtrack::server {

absl::Status ListReports(const Call& call, const v1::ListReportsRequest& request,
                         v1::ListReportsResponse& response);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_METRICS_H_
