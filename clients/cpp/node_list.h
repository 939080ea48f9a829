// The daemons that a Client may call, and its choice among them. Several addresses are the nodes of
// one cluster. A client stays with one node until a call to it fails, and then takes the next that
// passes its health check.

#ifndef FABTRACK_CLIENTS_CPP_NODE_LIST_H_
#define FABTRACK_CLIENTS_CPP_NODE_LIST_H_

#include <atomic>
#include <cstdint>
#include <memory>
#include <string>
#include <thread>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "grpcpp/channel.h"
#include "grpcpp/completion_queue.h"

namespace fabtrack {

// Thread-safe. With one node it checks no health, and tries each call once.
class NodeList {
 public:
  struct Node {
    std::string address;  // Empty for a channel that the caller made.
    std::shared_ptr<grpc::Channel> channel;
  };

  explicit NodeList(std::vector<Node> nodes);
  NodeList(const NodeList&) = delete;
  NodeList& operator=(const NodeList&) = delete;
  ~NodeList();

  bool has_several() const { return nodes_.size() > 1; }
  const Node& current() const { return *current_.load(); }

  // Makes a unary call by `attempt`, and returns its last status. A `repeatable` call goes from
  // node to node for up to ten seconds, which outlasts an election. Any other waits as long for a
  // healthy node, and is sent once. Neither waits if no node answers at all.
  absl::Status Call(bool repeatable, absl::FunctionRef<absl::Status(const Node&)> attempt);

  // Returns the node for a new stream. A node that is silent delays it by a second.
  const Node& ChooseForStream();

  // Moves on from `node` if a call to it ended with a `status` that another node might not give,
  // and returns whether that is so.
  bool LeaveIfFailed(const Node& node, const absl::Status& status);

 private:
  enum class Health : uint8_t { kSilent, kNotServing, kServing };  // From worst to best.
  struct Choice {
    const Node* node = nullptr;
    Health health = Health::kSilent;
  };

  static Health CheckHealth(const Node& node);
  // Makes the healthiest node the current one. Of equals, the first from the current one wins.
  Choice Choose();
  const Node* After(const Node* node) const;

  const std::vector<Node> nodes_;
  std::atomic<const Node*> current_;
  std::atomic<bool> last_call_was_answered_ = false;
  grpc::CompletionQueue idle_queue_;
  std::jthread poller_;
};

}  // namespace fabtrack

#endif  // FABTRACK_CLIENTS_CPP_NODE_LIST_H_
