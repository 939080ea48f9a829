// `fabtrack-gem discover`: asks a tool for its variables, events and alarms. It changes nothing on
// the tool, and acknowledges none of its events.

#ifndef FABTRACK_CLIENTS_GEM_HOST_DISCOVER_H_
#define FABTRACK_CLIENTS_GEM_HOST_DISCOVER_H_

#include <string>

#include "absl/status/statusor.h"
#include "clients/gem/hsms/clock.h"
#include "clients/gem/hsms/link_options.h"

namespace fabtrack::gem {

struct DiscoverOptions {
  // HOST:PORT, --listen, --device-id, and --timeout for T3.
  hsms::LinkOptions link = {.timeouts = {.t3 = 10 * kSecond}};
  std::string name = "TOOL1";      // --name
  std::string encoding = "UTF-8";  // --encoding
  bool trace = false;              // --trace
};

// Runs `io` until the tool has answered. The result is a configuration to start from, with the
// tool's lists as comments. It fails if the first connection does, or if the tool gives no list.
absl::StatusOr<std::string> Discover(boost::asio::io_context& io, hsms::Clock& clock,
                                     const DiscoverOptions& options);

}  // namespace fabtrack::gem

#endif  // FABTRACK_CLIENTS_GEM_HOST_DISCOVER_H_
