// The handlers of HealthService.ListLearnedLimits and SetLearnedLimits, by which learned sensor
// limits go from one database to another without being learned again.

#ifndef FABTRACK_SERVER_SERVICES_COPY_LIMITS_H_
#define FABTRACK_SERVER_SERVICES_COPY_LIMITS_H_

#include "absl/status/status.h"
#include "fabtrack/v1/health.pb.h"
#include "server/services/call.h"

namespace fabtrack::server {

absl::Status ListLearnedLimits(const Call& call, const v1::ListLearnedLimitsRequest& request,
                               v1::ListLearnedLimitsResponse& response);

absl::Status SetLearnedLimits(const Call& call, const v1::SetLearnedLimitsRequest& request,
                              v1::SetLearnedLimitsResponse& response);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_COPY_LIMITS_H_
