#include "server/node/peers.h"

#include <grpcpp/grpcpp.h>

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "proto/support/address.h"
#include "proto/support/cluster_headers.h"

namespace fabtrack::server {
namespace {

grpc::ChannelArguments PeerArguments() {
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(-1);
  arguments.SetInt(GRPC_ARG_ENABLE_RETRIES, 0);
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  // A node that has restarted must be found again well within an election.
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 500);
  arguments.SetInt(GRPC_ARG_MIN_RECONNECT_BACKOFF_MS, 2'000);  // The time to connect, in truth.
  // Pings end the calls to a node that is frozen or cut off.
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, 2'000);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, 5'000);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  return arguments;
}

}  // namespace

Peers::Peers(const DaemonOptions& options)
    : has_tls_(!options.tls.certificate.empty()), allow_insecure_(options.allow_insecure) {
  ReplaceTls(options);
}

void Peers::AwaitCalls() {
  std::unique_lock lock(mutex_);
  call_ended_.wait(lock, [this] { return open_calls_ == 0; });
}

void Peers::ReplaceTls(const DaemonOptions& options) {
  if (!has_tls_) return;
  std::map<std::string, std::shared_ptr<grpc::Channel>> outdated;  // They close after the unlock.
  const std::lock_guard lock(mutex_);
  tls_ = {options.tls.certificate, options.tls.key, options.cluster->peer_authorities};
  outdated.swap(channels_);
}

bool Peers::IsConnected(const std::string& address) {
  const auto channel = ChannelTo(address);
  return channel.ok() && (*channel)->GetState(/*try_to_connect=*/true) == GRPC_CHANNEL_READY;
}

PeerCall::Headers Peers::HeadersFor(const std::string& caller, const Evidence& evidence) const {
  PeerCall::Headers headers = {{kForwardedHeader, "true"}};
  if (caller.empty()) return headers;  // There is no authentication.
  if (has_tls_) {
    headers[kOnBehalfOfHeader] = caller;
  } else {
    // HTTP allows a tab around the token, for which gRPC would abort.
    std::string& authorization = headers["authorization"];
    authorization = evidence.authorization;
    std::ranges::replace_if(authorization, [](char c) { return !absl::ascii_isprint(c); }, ' ');
  }
  return headers;
}

absl::StatusOr<std::unique_ptr<PeerCall>> Peers::Start(
    const std::string& address, const google::protobuf::MethodDescriptor& method,
    const PeerCall::Headers& headers, const google::protobuf::Message& request,
    std::function<void()> on_news) {
  ASSIGN_OR_RETURN(const std::shared_ptr<grpc::Channel> channel, ChannelTo(address));
  {
    const std::lock_guard lock(mutex_);
    ++open_calls_;
  }
  const auto on_done = [this] {
    const std::lock_guard lock(mutex_);
    if (--open_calls_ == 0) call_ended_.notify_all();
  };
  return std::make_unique<PeerCall>(channel, method, headers, request,
                                    PeerCall::Listener{std::move(on_news), on_done});
}

absl::StatusOr<std::shared_ptr<grpc::Channel>> Peers::ChannelTo(const std::string& address) {
  const std::lock_guard lock(mutex_);
  if (const auto known = channels_.find(address); known != channels_.end()) return known->second;
  ASSIGN_OR_RETURN(const Address parsed, ParseAddress(address));
  if (!has_tls_ && !allow_insecure_ && !IsLoopback(parsed)) {
    return absl::FailedPreconditionError(
        absl::StrCat("the node at ", address, " is beyond loopback, and this one has no TLS"));
  }
  const auto credentials = has_tls_ ? grpc::SslCredentials({.pem_root_certs = tls_.authorities,
                                                            .pem_private_key = tls_.key,
                                                            .pem_cert_chain = tls_.certificate})
                                    : grpc::InsecureChannelCredentials();
  return channels_[address] =
             grpc::CreateCustomChannel("dns:///" + address, credentials, PeerArguments());
}

}  // namespace fabtrack::server
