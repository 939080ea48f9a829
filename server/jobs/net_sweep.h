// Sweeps a Petri net: evaluates it for every combination, or "configuration", of the values given
// for some of its parameters. It picks the smallest configuration whose measure is within a
// tolerance of the best, such as the fewest machines that give 95% of the highest throughput.
// Configurations are ordered by their first parameter, then by their second, and so on.

#ifndef FABTRACK_SERVER_JOBS_NET_SWEEP_H_
#define FABTRACK_SERVER_JOBS_NET_SWEEP_H_

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/base/monitor.h"
#include "core/petri/net.h"
#include "fabtrack/v1/net.pb.h"

namespace fabtrack::server {

// Checks the sweep of `net`, and returns its number of configurations, at most 1,000. `unfolded` is
// the net as built with its own parameter values, and supplies the names of the measures.
absl::StatusOr<size_t> CheckSweep(const v1::Net& net, const petri::Net& unfolded);

// Calls `evaluate` for each configuration. `result` gets the result of the one that is picked and a
// table of all, and `net` is left with that one's parameters. An error of one configuration is only
// noted in the table; if none has a result, this returns FAILED_PRECONDITION.
absl::Status RunSweep(
    absl::FunctionRef<absl::Status(const v1::Net&, const Monitor&, v1::NetResult&)> evaluate,
    const Monitor& monitor, v1::Net& net, v1::NetResult& result);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_JOBS_NET_SWEEP_H_
