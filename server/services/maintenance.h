// The handlers of MaintenanceService, by which planners list and watch the scheduler's
// recommendations of preventive maintenance, and accept, defer, dismiss or reopen them.

#ifndef FABTRACK_SERVER_SERVICES_MAINTENANCE_H_
#define FABTRACK_SERVER_SERVICES_MAINTENANCE_H_

#include <memory>

#include "absl/status/statusor.h"
#include "fabtrack/v1/maintenance.pb.h"
#include "server/services/call.h"

namespace fabtrack::server {

absl::Status ListRecommendations(const Call& call, const v1::ListRecommendationsRequest& request,
                                 v1::ListRecommendationsResponse& response);
absl::StatusOr<std::unique_ptr<Feed>> WatchRecommendations(
    const Call& call, const v1::WatchRecommendationsRequest& request);
absl::Status AcceptRecommendation(const Call& call, const v1::AcceptRecommendationRequest& request,
                                  v1::AcceptRecommendationResponse& response);
absl::Status DeferRecommendation(const Call& call, const v1::DeferRecommendationRequest& request,
                                 v1::DeferRecommendationResponse& response);
absl::Status DismissRecommendation(const Call& call,
                                   const v1::DismissRecommendationRequest& request,
                                   v1::DismissRecommendationResponse& response);
absl::Status ReopenRecommendation(const Call& call, const v1::ReopenRecommendationRequest& request,
                                  v1::ReopenRecommendationResponse& response);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_MAINTENANCE_H_
