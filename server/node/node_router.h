// Routes the calls to a node of a cluster by the place of their method (server/rpc/methods.h).
//
// A query first waits until this node has all that the cluster has acked, on the leader too, since
// it may have been deposed. A call for the leader waits out an election, as long as it has not been
// sent to anyone. A watch ends once its node loses the quorum, so that its client moves on.

#ifndef FABTRACK_SERVER_NODE_NODE_ROUTER_H_
#define FABTRACK_SERVER_NODE_NODE_ROUTER_H_

#include <functional>
#include <memory>
#include <optional>
#include <utility>

#include "server/node/node.h"
#include "server/rpc/router.h"

namespace fabtrack::server {

class NodeRouter : public Router {
 public:
  // `node` must outlive it and its feeds. `wake_feeds` is called on any thread when a feed from the
  // leader has something to send.
  NodeRouter(Node& node, std::function<void()> wake_feeds)
      : node_(&node), wake_feeds_(std::move(wake_feeds)) {}

  absl::Status Answer(const Method& method, const Call& call, const Evidence& evidence,
                      const Message& request, Message& response) override;
  absl::StatusOr<std::unique_ptr<Feed>> OpenFeed(const Method& method, const Call& call,
                                                 const Evidence& evidence,
                                                 const Message& request) override;
  absl::Status RunQuery(const Call& call, bool stale,
                        absl::FunctionRef<absl::Status(const Call&)> query) override;
  absl::Status health() const override { return node_->health(); }

 private:
  // Exactly one of the two is set.
  struct Destination {
    std::shared_ptr<const Node::Term> here;
    std::optional<LeaderView> leader;
  };

  absl::StatusOr<Destination> Route(const Method& method, const Call& call,
                                    const Evidence& evidence);
  absl::StatusOr<Destination> FindLeader(const Call& call, const Evidence& evidence);
  absl::Status AwaitCurrent(const Node::Term& term) const;

  Node* node_;
  std::function<void()> wake_feeds_;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_NODE_NODE_ROUTER_H_
