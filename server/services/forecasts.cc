#include "server/services/forecasts.h"

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "core/base/text.h"
#include "server/wire/calendar.h"
#include "storage/keyed_records.h"

namespace fabtrack::server {

absl::Status SetDemandForecast(const Call& call, const v1::SetDemandForecastRequest& request,
                               v1::SetDemandForecastResponse& response) {
  const absl::StatusOr<calendar::Forecast> forecast = FromWire(request.forecast());
  RETURN_IF_ERROR(Within("forecast", forecast.status()));
  return call.tracker->Write([&](Turn& turn) -> absl::Status {
    const auto is_in_set = [&](const e10::Tool& tool) {
      return absl::EqualsIgnoreCase(tool.LayoutAt(turn.now()).definition.tool_set,
                                    forecast->tool_set);
    };
    if (absl::c_none_of(turn.catalog().tools(), is_in_set)) {
      return absl::NotFoundError("forecast.tool_set: the plant has no tool set " +
                                 Quote(forecast->tool_set));
    }
    const storage::KeyedRecords<calendar::Forecast> stored(turn.journal().connection());
    ASSIGN_OR_RETURN(const auto latest, stored.Latest(storage::KeyOf(*forecast)));
    if (latest && latest->content == *forecast) {
      response.set_revision(latest->revision);
      return absl::OkStatus();
    }
    ASSIGN_OR_RETURN(const Revision revision, turn.Append(call.caller, *forecast));
    response.set_revision(revision);
    return absl::OkStatus();
  });
}

absl::Status GetDemandForecast(const Call& call, const v1::GetDemandForecastRequest& request,
                               v1::GetDemandForecastResponse& response) {
  ASSIGN_OR_RETURN(const Snapshot snapshot, call.tracker->Read(Progress::Read::kProjected));
  const storage::KeyedRecords<calendar::Forecast> stored(*snapshot.connection);
  ASSIGN_OR_RETURN(const auto latest, stored.Latest(storage::NameKey(request.tool_set())));
  if (!latest) {
    return absl::NotFoundError("tool_set: no forecast has been set for " +
                               Quote(request.tool_set()));
  }
  ToWire(latest->content, *response.mutable_forecast());
  return absl::OkStatus();
}

}  // namespace fabtrack::server
