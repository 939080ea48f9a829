// Turns the daemon's configuration, as the file and the flags give it, into checked DaemonOptions
// with the defaults filled in.

#ifndef FABTRACK_SERVER_BASE_SETTINGS_H_
#define FABTRACK_SERVER_BASE_SETTINGS_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "fabtrack/v1/config.pb.h"
#include "server/base/options.h"

namespace fabtrack::server {

// Checks the configuration and reads the TLS files that it names. An error starts with the path of
// the key at fault, if there is one.
absl::StatusOr<DaemonOptions> ToOptions(const v1::DaemonConfig& config);

// Returns the keys in which `wanted` differs from `running`, and that a reload does not take.
std::vector<std::string> KeysThatNeedRestart(const DaemonOptions& running,
                                             const DaemonOptions& wanted);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_BASE_SETTINGS_H_
