// Replaces a node's database with a backup of another node's. That is how a node joins, or comes
// back, once etcd's log no longer has all that its file lacks.

#ifndef FABTRACK_SERVER_NODE_FILE_COPY_H_
#define FABTRACK_SERVER_NODE_FILE_COPY_H_

#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "server/node/peers.h"

namespace fabtrack::server {

// Copies from the node at `address`. The file at `path` must not be open. It is replaced in one
// step, and only by a whole copy that is of the same cluster and at least as long. The error is
// CANCELLED if `cancelled` returns true on the way.
absl::Status CopyFileOfPeer(Peers& peers, const std::string& address, const std::string& path,
                            absl::FunctionRef<bool()> cancelled);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_NODE_FILE_COPY_H_
