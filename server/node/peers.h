// The connections from a node to the other nodes of its cluster. With TLS, the node shows the
// certificate of its own ports, and trusts only the authorities of the peers.

#ifndef FABTRACK_SERVER_NODE_PEERS_H_
#define FABTRACK_SERVER_NODE_PEERS_H_

#include <condition_variable>
#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>

#include "absl/status/statusor.h"
#include "server/access/callers.h"
#include "server/base/options.h"
#include "server/node/peer_call.h"

namespace fabtrack::server {

// Thread-safe. Destroying it waits as AwaitCalls() does.
class Peers {
 public:
  // `options` must have a cluster.
  explicit Peers(const DaemonOptions& options);
  Peers(const Peers&) = delete;
  Peers& operator=(const Peers&) = delete;
  ~Peers() { AwaitCalls(); }

  // Waits until each call has ended or been destroyed, and its listener hears no more.
  void AwaitCalls();

  // Later calls go over new connections, which use the certificates in `options`.
  void ReplaceTls(const DaemonOptions& options);

  // Whether a call would be sent at once. If not, it starts to connect.
  bool IsConnected(const std::string& address);

  // The headers with which a call of `caller` is passed on. With TLS the node speaks for the
  // caller. Without, it has no certificate to prove that it may, and passes the token on instead.
  PeerCall::Headers HeadersFor(const std::string& caller, const Evidence& evidence) const;

  // Without TLS, an address beyond loopback is FAILED_PRECONDITION unless `allow_insecure` is set.
  absl::StatusOr<std::unique_ptr<PeerCall>> Start(
      const std::string& address, const google::protobuf::MethodDescriptor& method,
      const PeerCall::Headers& headers, const google::protobuf::Message& request,
      std::function<void()> on_news = [] {});

 private:
  absl::StatusOr<std::shared_ptr<grpc::Channel>> ChannelTo(const std::string& address);

  const bool has_tls_;
  const bool allow_insecure_;
  std::mutex mutex_;
  TlsMaterial tls_;
  std::map<std::string, std::shared_ptr<grpc::Channel>> channels_;  // By address.
  size_t open_calls_ = 0;
  std::condition_variable call_ended_;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_NODE_PEERS_H_
