// Decides where the calls to a node of a cluster are answered. A single daemon has no router, and
// runs each handler at once.

#ifndef FABTRACK_SERVER_RPC_ROUTER_H_
#define FABTRACK_SERVER_RPC_ROUTER_H_

#include <memory>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "server/rpc/methods.h"

namespace fabtrack::server {

// Thread-safe. A node's tracker, scheduler and jobs come and go with its role, so the `call` that a
// router gets has none, and it supplies those of the moment.
class Router {
 public:
  using Message = google::protobuf::Message;

  virtual ~Router() = default;

  // These two run the handler of `method`, here or on the leader, as its place says. They block.
  virtual absl::Status Answer(const Method& method, const Call& call, const Evidence& evidence,
                              const Message& request, Message& response) = 0;
  virtual absl::StatusOr<std::unique_ptr<Feed>> OpenFeed(const Method& method, const Call& call,
                                                         const Evidence& evidence,
                                                         const Message& request) = 0;

  // Runs `query` here. Unless it may be `stale`, it first waits for all that the cluster has acked.
  virtual absl::Status RunQuery(const Call& call, bool stale,
                                absl::FunctionRef<absl::Status(const Call&)> query) = 0;

  // OK if the node reaches a quorum and is nearly current. It does not block.
  virtual absl::Status health() const = 0;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_RPC_ROUTER_H_
