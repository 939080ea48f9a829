// The handlers of CalendarService by which a host says what work it expects.

#ifndef FABTRACK_SERVER_SERVICES_FORECASTS_H_
#define FABTRACK_SERVER_SERVICES_FORECASTS_H_

#include "fabtrack/v1/calendar.pb.h"
#include "server/services/call.h"

namespace fabtrack::server {

absl::Status SetDemandForecast(const Call& call, const v1::SetDemandForecastRequest& request,
                               v1::SetDemandForecastResponse& response);
absl::Status GetDemandForecast(const Call& call, const v1::GetDemandForecastRequest& request,
                               v1::GetDemandForecastResponse& response);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_FORECASTS_H_
