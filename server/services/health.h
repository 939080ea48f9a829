// The handlers of HealthService that only read. They give the health scores of entities, the
// prognosis of their remaining life, and the fitted models behind it.

#ifndef FABTRACK_SERVER_SERVICES_HEALTH_H_
#define FABTRACK_SERVER_SERVICES_HEALTH_H_

#include "absl/status/status.h"
#include "fabtrack/v1/health.pb.h"
#include "server/services/call.h"

namespace fabtrack::server {

absl::Status ListHealth(const Call& call, const v1::ListHealthRequest& request,
                        v1::ListHealthResponse& response);
absl::Status ListScores(const Call& call, const v1::ListScoresRequest& request,
                        v1::ListScoresResponse& response);
absl::Status GetPrognosis(const Call& call, const v1::GetPrognosisRequest& request,
                          v1::GetPrognosisResponse& response);
absl::Status GetModel(const Call& call, const v1::GetModelRequest& request,
                      v1::GetModelResponse& response);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_HEALTH_H_
