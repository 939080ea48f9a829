// The session in which the gateway stands between a tool and its own host. It waits for the active
// side, connects to the passive side, and passes the bytes both ways unchanged. It reads them only
// after passing them on, and never waits for the spool.
//
// A second connection is passed on too, so that the passive side decides about it as it would
// without the relay.

#ifndef FABTRACK_CLIENTS_GEM_HOST_RELAY_H_
#define FABTRACK_CLIENTS_GEM_HOST_RELAY_H_

#include <cstddef>
#include <memory>

#include "absl/status/statusor.h"
#include "clients/gem/config/tool_config.h"
#include "clients/gem/host/session.h"

namespace fabtrack::gem {

// Beyond this, a new connection replaces the oldest that is not selected.
inline constexpr size_t kMaxRelayedConnections = 8;

absl::StatusOr<std::unique_ptr<Session>> StartRelay(const SessionContext& context,
                                                    ToolConfig config);

}  // namespace fabtrack::gem

#endif  // FABTRACK_CLIENTS_GEM_HOST_RELAY_H_
