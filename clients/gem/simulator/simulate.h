// `fabtrack-gem simulate`: runs simulated cluster tools until it is interrupted.

#ifndef FABTRACK_CLIENTS_GEM_SIMULATOR_SIMULATE_H_
#define FABTRACK_CLIENTS_GEM_SIMULATOR_SIMULATE_H_

#include <cstdint>

#include "absl/status/status.h"
#include "clients/gem/hsms/link_options.h"
#include "core/base/time.h"

namespace fabtrack::simulator {

inline constexpr int kMaxSimulatedTools = 10'000;

struct SimulateOptions {
  // --listen or --connect, and --device-id. Further tools take the ports that follow, but with port
  // 0 each listens at a free one.
  hsms::LinkOptions link = {.role = hsms::Role::kPassive,
                            .address = {.host = "127.0.0.1", .port = 5000}};
  int tools = 1;                     // --tools
  Micros wafer_time = 20 * kSecond;  // --wafer-time
  uint64_t seed = 1;                 // --seed
};

// Logs a line for each tool, such as "simulated tool 1 is listening on 127.0.0.1:5000", and returns
// OK on SIGINT or SIGTERM. It fails if an option is out of range or a port cannot be opened.
absl::Status Simulate(const SimulateOptions& options);

}  // namespace fabtrack::simulator

#endif  // FABTRACK_CLIENTS_GEM_SIMULATOR_SIMULATE_H_
