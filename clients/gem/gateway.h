// The assembly of the gateway: a session for each tool, the spool that they fill, the forwarder
// that empties it, and the server of the series. docs/architecture.md describes its threads.

#ifndef FABTRACK_CLIENTS_GEM_GATEWAY_H_
#define FABTRACK_CLIENTS_GEM_GATEWAY_H_

#include "absl/status/status.h"
#include "clients/cpp/client.h"
#include "clients/gem/config/config.h"

namespace fabtrack::gem {

// Serves the tools until SIGINT or SIGTERM, and then returns OK. It fails if the spool or a port
// cannot be opened. A daemon or a tool that does not answer is no failure. With `trace`, every
// frame is logged.
absl::Status RunGateway(Config config, const Client& client, bool trace);

}  // namespace fabtrack::gem

#endif  // FABTRACK_CLIENTS_GEM_GATEWAY_H_
