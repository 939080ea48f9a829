#include "clients/gem/host/session.h"

#include <utility>

#include "clients/gem/host/gem_host.h"
#include "clients/gem/host/relay.h"

namespace fabtrack::gem {

absl::StatusOr<std::unique_ptr<Session>> StartSession(const SessionContext& context,
                                                      ToolConfig config) {
  if (config.relay) return StartRelay(context, std::move(config));
  return StartGemHost(context, std::move(config));
}

}  // namespace fabtrack::gem
