// Works a net out for every combination of some parameters, and picks the smallest that is near the
// best.

#ifndef FABTRACK_SERVER_JOBS_NET_SWEEP_H_
#define FABTRACK_SERVER_JOBS_NET_SWEEP_H_

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/base/monitor.h"
#include "core/petri/net.h"
#include "fabtrack/v1/net.pb.h"

namespace fabtrack::server {

// Gives the number of configurations. `unfolded` is the net with its own parameters.
absl::StatusOr<size_t> CheckSweep(const v1::Net& net, const petri::Net& unfolded);

// Leaves `net` with the parameters of the configuration that it picks.
absl::Status RunSweep(
    absl::FunctionRef<absl::Status(const v1::Net&, const Monitor&, v1::NetResult&)> evaluate,
    const Monitor& monitor, v1::Net& net, v1::NetResult& result);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_JOBS_NET_SWEEP_H_
