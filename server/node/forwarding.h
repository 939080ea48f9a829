// Passes a call on from a follower to the leader, since stock gRPC clients know no redirects. Each
// request of a stream of batches goes as a call of its own, so the stream is not tied to one
// leader. A call is passed on once: if its outcome is unknown, the caller is told.

#ifndef FABTRACK_SERVER_NODE_FORWARDING_H_
#define FABTRACK_SERVER_NODE_FORWARDING_H_

#include <functional>
#include <memory>

#include "absl/status/statusor.h"
#include "server/node/node.h"
#include "server/rpc/methods.h"

namespace fabtrack::server {

// A call on its way to `leader`. All that it refers to must outlive it.
struct Forwarding {
  const LeaderView& leader;
  const Method& method;
  const Call& call;
  const Evidence& evidence;
  const google::protobuf::Message& request;
};

// Blocks until the leader has answered. It gives up with UNAVAILABLE once the leader has changed.
absl::Status ForwardCall(Node& node, const Forwarding& forwarding,
                         google::protobuf::Message& response);

// `wake_feeds` is called on any thread when the feed has something to send. `node` must outlive the
// feed.
absl::StatusOr<std::unique_ptr<Feed>> ForwardFeed(Node& node, const Forwarding& forwarding,
                                                  std::function<void()> wake_feeds);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_NODE_FORWARDING_H_
