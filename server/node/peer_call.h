// A call from one node of a cluster to another, with one request and any number of responses. It is
// sent once and never repeated, since the other node may have acted on it.

#ifndef FABTRACK_SERVER_NODE_PEER_CALL_H_
#define FABTRACK_SERVER_NODE_PEER_CALL_H_

#include <functional>
#include <map>
#include <memory>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "google/protobuf/message.h"
#include "server/services/call.h"

namespace grpc {
class Channel;
}  // namespace grpc

namespace fabtrack::server {

// For one thread at a time. Destroying it cancels the call, and does not wait.
class PeerCall {
 public:
  using Message = google::protobuf::Message;
  using Headers = std::map<std::string, std::string>;

  // These are called on any thread, perhaps after the PeerCall is gone.
  struct Listener {
    std::function<void()> on_news;  // Poll() has something to say.
    std::function<void()> on_done;  // Comes last, and always.
  };

  PeerCall(const std::shared_ptr<grpc::Channel>& channel,
           const google::protobuf::MethodDescriptor& method, const Headers& headers,
           const Message& request, Listener listener);
  PeerCall(const PeerCall&) = delete;
  PeerCall& operator=(const PeerCall&) = delete;
  ~PeerCall();

  // Gives the next response or the end, if either has come. An error is that of the other node,
  // with its mark of pushing back, or UNAVAILABLE if the connection broke.
  absl::StatusOr<Feed::Step> Poll(Message& response);

  // Like Poll(), but waits. Meanwhile it asks `check` now and then, and gives up with its error.
  absl::StatusOr<Feed::Step> Await(Message& response, absl::FunctionRef<absl::Status()> check);

 private:
  class Reactor;

  std::shared_ptr<Reactor> reactor_;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_NODE_PEER_CALL_H_
