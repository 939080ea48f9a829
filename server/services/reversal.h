// Plans the revocation of a correction, with what later corrections and events make of that.

#ifndef FABTRACK_SERVER_SERVICES_REVERSAL_H_
#define FABTRACK_SERVER_SERVICES_REVERSAL_H_

#include "absl/status/statusor.h"
#include "fabtrack/v1/correction.pb.h"
#include "server/services/correction_step.h"

namespace fabtrack::server {

// Returns FAILED_PRECONDITION if it is revoked already, or a later correction rests on it.
absl::StatusOr<CorrectionPlan> PlanReversal(const CorrectionBasis& basis,
                                            const storage::Correction& correction,
                                            const v1::RevokeCorrectionRequest& request);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_REVERSAL_H_
