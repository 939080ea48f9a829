// The handlers of HistoryService that make, revoke and list amendments. An amendment is a person's
// correction of an entity's state or reason over a past period, and outranks all events.

#ifndef FABTRACK_SERVER_SERVICES_AMENDMENTS_H_
#define FABTRACK_SERVER_SERVICES_AMENDMENTS_H_

#include "fabtrack/v1/history.pb.h"
#include "server/services/call.h"

namespace fabtrack::server {

absl::Status CreateAmendment(const Call& call, const v1::CreateAmendmentRequest& request,
                             v1::CreateAmendmentResponse& response);
absl::Status RevokeAmendment(const Call& call, const v1::RevokeAmendmentRequest& request,
                             v1::RevokeAmendmentResponse& response);
absl::Status ListAmendments(const Call& call, const v1::ListAmendmentsRequest& request,
                            v1::ListAmendmentsResponse& response);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_AMENDMENTS_H_
