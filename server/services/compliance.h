// The handler of CalendarService that judges how past PMs kept to their windows.

#ifndef FABTRACK_SERVER_SERVICES_COMPLIANCE_H_
#define FABTRACK_SERVER_SERVICES_COMPLIANCE_H_

#include "fabtrack/v1/calendar.pb.h"
#include "server/services/call.h"

namespace fabtrack::server {

absl::Status GetCompliance(const Call& call, const v1::GetComplianceRequest& request,
                           v1::GetComplianceResponse& response);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_COMPLIANCE_H_
