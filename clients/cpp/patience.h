// Lets a client outlast an outage: a time when the daemon cannot be reached, as during a restart,
// or refuses calls for load. A call that fails in such a way is tried again until it gets through
// or a time limit passes.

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

// How long to wait for the daemon, and how to tell the user.
//
// A daemon that is away looks the same as a wrong address. To fail at once on a wrong address, make
// one plain Client::Call first.
struct Patience {
  // How long one outage may last.
  absl::Duration limit = absl::Minutes(5);
  // Gets a line for a person when the waiting begins, and one when the daemon is back.
  std::function<void(const std::string& news)> tell = [](const std::string&) {};
  // Sleeps between two attempts. A replacement may return false to give up early.
  std::function<bool(absl::Duration)> pause = [](absl::Duration time) {
    absl::SleepFor(time);
    return true;
  };
};

// Whether a call that failed with `status` may succeed once the daemon is back. That is so for
// UNAVAILABLE, UNKNOWN and CANCELLED, so do not ask about a call that you cancelled yourself. It is
// also so for RESOURCE_EXHAUSTED if the cause is load or a full disk, but not a fixed limit.
bool IsOutage(const absl::Status& status);

// Calls `attempt` until it succeeds or fails with something other than an outage, and returns that
// status. Returns UNAVAILABLE if the limit passes first, or if `pause` returns false.
absl::Status OutlastOutage(const Patience& patience, absl::FunctionRef<absl::Status()> attempt);

// Like Client::Call, but waits out an outage. The daemon may have acted on an attempt whose answer
// was lost, so the request must be harmless to repeat.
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
