// The handler of HealthService.LearnLimits. It derives each sensor's limits from an entity's
// readings in a period when it was healthy, and stores them unless the request is only to validate.

#ifndef FABTRACK_SERVER_SERVICES_LEARN_LIMITS_H_
#define FABTRACK_SERVER_SERVICES_LEARN_LIMITS_H_

#include "absl/status/status.h"
#include "fabtrack/v1/health.pb.h"
#include "server/services/call.h"

namespace fabtrack::server {

absl::Status LearnLimits(const Call& call, const v1::LearnLimitsRequest& request,
                         v1::LearnLimitsResponse& response);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_LEARN_LIMITS_H_
