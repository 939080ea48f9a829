#include "server/grpc/security.h"

#include <grpc/grpc_security_constants.h>
#include <grpcpp/resource_quota.h>

#include <optional>
#include <string>

#include "proto/support/cluster_headers.h"
#include "server/rpc/open_calls.h"

namespace fabtrack::server {
namespace {

constexpr size_t kMaxBufferBytes = size_t{1} << 30;

// Clients wait at this limit with no error, so it is above what the lanes allow together.
constexpr int kMaxStreamsPerConnection = 20'000;

// Reflection takes a thread for each open stream, and gRPC parses its requests with no estimate.
constexpr int kMaxReflectionThreads = 8;

// By default gRPC cuts off a client that pings more often than every five minutes, or every two
// hours while it has no call open. This stops only a flood.
constexpr int kMinPingIntervalMilliseconds = 50;

}  // namespace

Evidence EvidenceOf(const grpc::CallbackServerContext& context) {
  const auto header = [&](const char* name) -> std::optional<std::string> {
    const auto found = context.client_metadata().find(name);
    if (found == context.client_metadata().end()) return std::nullopt;
    return std::string(found->second.begin(), found->second.end());
  };
  Evidence evidence = {.authorization = header("authorization").value_or(""),
                       .on_behalf_of = header(kOnBehalfOfHeader),
                       .forwarded = header(kForwardedHeader).has_value(),
                       .stale_read = header(kStaleReadHeader) == "true"};
  const std::shared_ptr<const grpc::AuthContext> peer = context.auth_context();
  if (peer == nullptr) return evidence;
  for (const char* property : {GRPC_X509_CN_PROPERTY_NAME, GRPC_X509_SAN_PROPERTY_NAME}) {
    for (const grpc::string_ref& name : peer->FindPropertyValues(property)) {
      evidence.certificate_names.emplace_back(name.begin(), name.end());
    }
  }
  return evidence;
}

void LimitTransport(grpc::ServerBuilder& builder) {
  builder.SetMaxReceiveMessageSize(static_cast<int>(kMaxRequestBytes));
  builder.AddChannelArgument(GRPC_ARG_MAX_CONCURRENT_STREAMS, kMaxStreamsPerConnection);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS,
                             kMinPingIntervalMilliseconds);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1);
  builder.SetResourceQuota(
      grpc::ResourceQuota().Resize(kMaxBufferBytes).SetMaxThreads(kMaxReflectionThreads));
  // gRPC inflates a whole message, to as much as a thousand times its size, before it measures it.
  for (const auto algorithm : {GRPC_COMPRESS_DEFLATE, GRPC_COMPRESS_GZIP}) {
    builder.SetCompressionAlgorithmSupportStatus(algorithm, false);
  }
}

}  // namespace fabtrack::server
