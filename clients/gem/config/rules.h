// Reads the part of a tool's configuration that says what its events and alarms mean.

#ifndef FABTRACK_CLIENTS_GEM_CONFIG_RULES_H_
#define FABTRACK_CLIENTS_GEM_CONFIG_RULES_H_

#include "absl/status/status.h"
#include "clients/gem/config/tool_config.h"

namespace fabtrack::gem {

// Fills in the clock and the four lists of `tool`, whose name, relay and ID format must be set. A
// fault is INVALID_ARGUMENT, and starts with the path of its field within the tool.
absl::Status ReadRules(const file::Tool& written, ToolConfig& tool);

}  // namespace fabtrack::gem

#endif  // FABTRACK_CLIENTS_GEM_CONFIG_RULES_H_
