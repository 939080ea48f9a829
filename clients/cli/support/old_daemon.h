// A daemon of version 0.1 knows no imports, corrections or past revisions. It says UNIMPLEMENTED to
// their RPCs, but passes over their fields in the RPCs that it does know.

#ifndef FABTRACK_CLIENTS_CLI_SUPPORT_OLD_DAEMON_H_
#define FABTRACK_CLIENTS_CLI_SUPPORT_OLD_DAEMON_H_

#include "absl/status/status.h"

namespace fabtrack::cli {

// Returns `status`, with a message that tells the user what to do if it is UNIMPLEMENTED.
inline absl::Status ExplainOldDaemon(const absl::Status& status) {
  if (!absl::IsUnimplemented(status)) return status;
  return absl::UnimplementedError(
      "the daemon is of an earlier version, which cannot do this; upgrade it");
}

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_SUPPORT_OLD_DAEMON_H_
