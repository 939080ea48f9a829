// The session in which the gateway is the tool's GEM host. It acknowledges an event report or an
// alarm only once that is synced. While the spool takes nothing it keeps the link closed, so that
// the tool spools for itself.

#ifndef FABTRACK_CLIENTS_GEM_HOST_GEM_HOST_H_
#define FABTRACK_CLIENTS_GEM_HOST_GEM_HOST_H_

#include <memory>

#include "absl/status/statusor.h"
#include "clients/gem/config/tool_config.h"
#include "clients/gem/host/session.h"

namespace fabtrack::gem {

absl::StatusOr<std::unique_ptr<Session>> StartGemHost(const SessionContext& context,
                                                      ToolConfig config);

}  // namespace fabtrack::gem

#endif  // FABTRACK_CLIENTS_GEM_HOST_GEM_HOST_H_
