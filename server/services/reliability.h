// The handlers of ReliabilityService, which lists failures, sums up downtime, ranks its causes,
// analyses trends, and tests a claimed MTBF. They read the failures through a FailureQuery.

#ifndef FABTRACK_SERVER_SERVICES_RELIABILITY_H_
#define FABTRACK_SERVER_SERVICES_RELIABILITY_H_

#include "fabtrack/v1/reliability.pb.h"
#include "server/services/call.h"

namespace fabtrack::server {

absl::Status ListFailures(const Call& call, const v1::ListFailuresRequest& request,
                          v1::ListFailuresResponse& response);
absl::Status SummarizeDowntime(const Call& call, const v1::SummarizeDowntimeRequest& request,
                               v1::SummarizeDowntimeResponse& response);
absl::Status RankCauses(const Call& call, const v1::RankCausesRequest& request,
                        v1::RankCausesResponse& response);
absl::Status ListAnalyses(const Call& call, const v1::ListAnalysesRequest& request,
                          v1::ListAnalysesResponse& response);
absl::Status Qualify(const Call& call, const v1::QualifyRequest& request,
                     v1::QualifyResponse& response);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_RELIABILITY_H_
