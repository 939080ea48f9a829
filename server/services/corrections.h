// The handlers of CorrectionService that retract, take a correction back, and list corrections.

#ifndef FABTRACK_SERVER_SERVICES_CORRECTIONS_H_
#define FABTRACK_SERVER_SERVICES_CORRECTIONS_H_

#include "fabtrack/v1/correction.pb.h"
#include "server/services/call.h"

namespace fabtrack::server {

absl::Status Retract(const Call& call, const v1::RetractRequest& request,
                     v1::RetractResponse& response);
absl::Status RevokeCorrection(const Call& call, const v1::RevokeCorrectionRequest& request,
                              v1::RevokeCorrectionResponse& response);
absl::Status ListCorrections(const Call& call, const v1::ListCorrectionsRequest& request,
                             v1::ListCorrectionsResponse& response);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_CORRECTIONS_H_
