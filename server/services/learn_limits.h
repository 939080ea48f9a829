// The handler that learns sensor limits from a healthy period.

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
