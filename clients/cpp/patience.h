// Waiting for a daemon that is being restarted.

#ifndef FABTRACK_CLIENTS_CPP_PATIENCE_H_
#define FABTRACK_CLIENTS_CPP_PATIENCE_H_

#include <functional>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/time/clock.h"
#include "absl/time/time.h"
#include "clients/cpp/client.h"

namespace fabtrack {

// A daemon that is away looks the same as a wrong address. To fail at once on the latter, make one
// plain call before being patient.
struct Patience {
  // How long one outage may last.
  absl::Duration limit = absl::Minutes(5);
  // Gets a line for a person when the waiting begins, and one when the daemon is back.
  std::function<void(const std::string& news)> tell = [](const std::string&) {};
  // Passes the time between two attempts. It may give false to stop waiting.
  std::function<bool(absl::Duration)> pause = [](absl::Duration time) {
    absl::SleepFor(time);
    return true;
  };
};

// Whether a call that the caller did not cancel may succeed once the daemon is back.
bool IsOutage(const absl::Status& status);

// Repeats `attempt` until its outcome is no outage, or else gives UNAVAILABLE when patience ends.
absl::Status OutlastOutage(const Patience& patience, absl::FunctionRef<absl::Status()> attempt);

// As Client::Call, for a request that is harmless to repeat.
template <class Response>
absl::StatusOr<Response> CallPatiently(const Client& client, const Patience& patience,
                                       const google::protobuf::Message& request) {
  absl::StatusOr<Response> response;
  RETURN_IF_ERROR(OutlastOutage(patience, [&] {
    response = client.Call<Response>(request);
    return response.status();
  }));
  return response;
}

}  // namespace fabtrack

#endif  // FABTRACK_CLIENTS_CPP_PATIENCE_H_
