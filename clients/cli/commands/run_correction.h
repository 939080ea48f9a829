// Sends a request that makes or revokes a correction, and writes the result.

#ifndef FABTRACK_CLIENTS_CLI_COMMANDS_RUN_CORRECTION_H_
#define FABTRACK_CLIENTS_CLI_COMMANDS_RUN_CORRECTION_H_

#include <type_traits>

#include "absl/status/status.h"
#include "clients/cli/output/corrections.h"
#include "clients/cli/support/old_daemon.h"
#include "clients/cli/support/plant_clock.h"
#include "core/base/status_macros.h"
#include "fabtrack/v1/correction.pb.h"

namespace fabtrack::cli {

template <class Response, class Request>
absl::Status RunCorrection(const Client& client, const PlantClock& clock, const Request& request,
                           const Context& context) {
  const auto response = client.Call<Response>(request);
  RETURN_IF_ERROR(ExplainOldDaemon(response.status()));
  const CorrectionResult result = {
      .response = &*response,
      .correction = &response->correction(),
      .effect = request.validate_only() ? &response->effect() : nullptr,
      .is_revocation = std::is_same_v<Request, v1::RevokeCorrectionRequest> &&
                       response->correction().has_revoked()};
  RETURN_IF_ERROR(WriteCorrectionResult(result, clock.ZoneOrUtc(), context));
  for (const v1::Warning& warning : response->warnings()) context.Warn(warning.message());
  return absl::OkStatus();
}

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_COMMANDS_RUN_CORRECTION_H_
