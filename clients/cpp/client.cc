#include "clients/cpp/client.h"

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "clients/cpp/node_list.h"
#include "clients/cpp/repeats.h"
#include "core/base/text.h"
#include "google/protobuf/descriptor.h"
#include "grpcpp/channel.h"
#include "grpcpp/client_context.h"
#include "grpcpp/create_channel.h"
#include "grpcpp/generic/generic_stub.h"
#include "grpcpp/impl/codegen/proto_utils.h"
#include "grpcpp/security/credentials.h"
#include "proto/support/address.h"
#include "proto/support/cluster_headers.h"
#include "proto/support/credential_files.h"
#include "proto/support/push_back.h"
#include "proto/support/rpc_path.h"

namespace fabtrack {
namespace {

using ::google::protobuf::Descriptor;
using ::google::protobuf::Message;
using ::google::protobuf::MessageLite;
using ::google::protobuf::MethodDescriptor;
using Stub = grpc::TemplatedGenericStub<MessageLite, MessageLite>;

absl::StatusOr<const MethodDescriptor*> FindMethod(const Descriptor& request) {
  const google::protobuf::FileDescriptor& file = *request.file();
  for (int s = 0; s < file.service_count(); ++s) {
    for (int m = 0; m < file.service(s)->method_count(); ++m) {
      const MethodDescriptor* method = file.service(s)->method(m);
      if (method->input_type() == &request) return method;
    }
  }
  return absl::InternalError(absl::StrCat("no RPC takes a ", request.full_name()));
}

// Whether a call that ended with RESOURCE_EXHAUSTED was refused for load, and not for a fixed
// limit.
bool WasPushedBack(const grpc::ClientContext& context, const MethodDescriptor& method,
                   size_t request_bytes) {
  const auto& trailers = context.GetServerTrailingMetadata();
  if (const auto trailer = trailers.find(kPushBackTrailer); trailer != trailers.end()) {
    int64_t milliseconds = 0;
    return absl::SimpleAtoi({trailer->second.data(), trailer->second.size()}, &milliseconds) &&
           milliseconds >= 0;
  }
  // Neither a daemon of version 0.1 nor gRPC, when its buffers are full, says which it is. But size
  // is the only fixed limit that they answer so in a host's calls.
  constexpr size_t kLargestRequestBytes = size_t{16} << 20;
  return method.service()->name() == "IngestService" && request_bytes <= kLargestRequestBytes;
}

absl::Status ToStatus(const grpc::Status& status, const NodeList::Node& node,
                      const Credentials& credentials) {
  // A daemon may say UNAVAILABLE too, and then its own words are the better ones.
  if (status.error_code() == grpc::StatusCode::UNAVAILABLE && !node.address.empty() &&
      node.channel->GetState(/*try_to_connect=*/false) != GRPC_CHANNEL_READY) {
    return absl::UnavailableError(
        ExplainNoConnection(node.address, credentials, status.error_message()));
  }
  return {static_cast<absl::StatusCode>(status.error_code()), status.error_message()};
}

void AddHeaders(const Credentials& credentials, bool stale_read, grpc::ClientContext& context) {
  if (stale_read) context.AddMetadata(kStaleReadHeader, "true");
  // gRPC's own call credentials refuse to work without TLS, even on loopback.
  if (!credentials.token.empty())
    context.AddMetadata("authorization", "Bearer " + credentials.token);
}

// Waits for one operation at a time, but keeps a read going meanwhile. The daemon takes the next
// request only once its last answer is taken, and an in-process channel has no buffer for that.
class GrpcStream final : public Stream {
 public:
  GrpcStream(std::shared_ptr<NodeList> nodes, Credentials credentials, bool stale_read,
             const MethodDescriptor& method)
      : nodes_(std::move(nodes)),
        node_(nodes_->ChooseForStream()),
        credentials_(std::move(credentials)),
        method_(method),
        path_(PathOf(method)),
        response_prototype_(*google::protobuf::MessageFactory::generated_factory()->GetPrototype(
            method.output_type())) {
    AddHeaders(credentials_, stale_read, context_);
    call_ = Stub(node_.channel).PrepareCall(&context_, path_, &completions_);
    call_->StartCall(this);
    AwaitOperation();
  }

  ~GrpcStream() override {
    if (finished_) return;
    Cancel();
    Finish().IgnoreError();
  }

  bool Write(const Message& request) override {
    call_->Write(request, this);
    // Writing has just measured it.
    largest_request_ = std::max(largest_request_, static_cast<size_t>(request.GetCachedSize()));
    return AwaitOperation();
  }

  void WritesDone() override {
    call_->WritesDone(this);
    AwaitOperation();
  }

  bool Read(Message& response) override {
    while (unread_.empty() && !all_read_) AwaitCompletion();
    if (unread_.empty()) return false;
    response.CopyFrom(*unread_.front());
    unread_.pop_front();
    return true;
  }

  absl::Status Finish() override {
    finished_ = true;
    // gRPC holds back the outcome until every response is read.
    for (; !all_read_; unread_.clear()) AwaitCompletion();
    grpc::Status status;
    call_->Finish(&status, this);
    AwaitOperation();
    if (status.error_code() == grpc::StatusCode::RESOURCE_EXHAUSTED &&
        WasPushedBack(context_, method_, largest_request_)) {
      return PushBack(status.error_message());
    }
    absl::Status outcome = ToStatus(status, node_, credentials_);
    if (!cancelled_) nodes_->LeaveIfFailed(node_, outcome);
    return outcome;
  }

  void Cancel() override {
    cancelled_ = true;
    context_.TryCancel();
  }

 private:
  // Gives the outcome of the operation that is tagged `this`, or nothing if the read came first.
  std::optional<bool> AwaitCompletion() {
    if (incoming_ == nullptr && !all_read_) {
      incoming_.reset(response_prototype_.New());
      call_->Read(incoming_.get(), incoming_.get());
    }
    void* tag = nullptr;
    bool ok = false;
    completions_.Next(&tag, &ok);
    if (tag == this) return ok;
    all_read_ = !ok;
    if (ok) unread_.push_back(std::exchange(incoming_, nullptr));
    return std::nullopt;
  }

  bool AwaitOperation() {
    while (true) {
      if (const std::optional<bool> ok = AwaitCompletion()) return *ok;
    }
  }

  std::shared_ptr<NodeList> nodes_;
  const NodeList::Node& node_;
  Credentials credentials_;
  const MethodDescriptor& method_;
  std::string path_;
  const Message& response_prototype_;
  grpc::CompletionQueue completions_;
  grpc::ClientContext context_;
  std::unique_ptr<grpc::ClientAsyncReaderWriter<MessageLite, MessageLite>> call_;
  std::unique_ptr<Message> incoming_;  // What the read under way fills, and its tag.
  std::deque<std::unique_ptr<Message>> unread_;
  size_t largest_request_ = 0;  // In bytes.
  bool all_read_ = false;
  bool finished_ = false;
  std::atomic<bool> cancelled_ = false;
};

absl::StatusOr<std::shared_ptr<grpc::ChannelCredentials>> Secure(const Credentials& credentials) {
  ASSIGN_OR_RETURN(const TlsMaterial tls, ReadTlsFiles(credentials.certificate_file,
                                                       credentials.key_file, credentials.ca_file));
  if (tls.authorities.empty()) return grpc::InsecureChannelCredentials();
  return grpc::SslCredentials({.pem_root_certs = tls.authorities,
                               .pem_private_key = tls.key,
                               .pem_cert_chain = tls.certificate});
}

}  // namespace

absl::StatusOr<Client> Client::Connect(const std::string& address, const Credentials& credentials) {
  // A frozen node must be left in about the time that the others take to elect a leader.
  return Connect(address, credentials, absl::Seconds(absl::StrContains(address, ',') ? 4 : 25));
}

absl::StatusOr<Client> Client::Connect(const std::string& address, const Credentials& credentials,
                                       absl::Duration silence) {
  RETURN_IF_ERROR(CheckCredentials(address, credentials));
  RETURN_IF_ERROR(Demand(silence >= absl::Seconds(1) && silence <= absl::Hours(24), "silence",
                         "give from a second to a day"));
  ASSIGN_OR_RETURN(const auto security, Secure(credentials));
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(64 << 20);
  // A site's web proxy is for the way out, and the daemon is inside.
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  // Despite its name, this is how long one attempt to connect may take.
  arguments.SetInt(GRPC_ARG_MIN_RECONNECT_BACKOFF_MS, 5'000);
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 200);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 2'000);
  // The silence is the wait before a ping, and then the wait for its answer.
  const auto silence_ms = static_cast<int>(absl::ToInt64Milliseconds(silence));
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, silence_ms * 2 / 5);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, silence_ms * 3 / 5);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  ASSIGN_OR_RETURN(const std::vector<std::string> addresses, SplitAddresses(address));
  std::vector<NodeList::Node> nodes;
  nodes.reserve(addresses.size());
  for (const std::string& each : addresses) {
    nodes.push_back({.address = each,
                     .channel = grpc::CreateCustomChannel("dns:///" + each, security, arguments)});
  }
  return Client(std::make_shared<NodeList>(std::move(nodes)), credentials);
}

Client::Client(std::shared_ptr<grpc::Channel> channel)
    : nodes_(
          std::make_shared<NodeList>(std::vector{NodeList::Node{.channel = std::move(channel)}})) {}

Client::Client(std::shared_ptr<NodeList> nodes, Credentials credentials)
    : nodes_(std::move(nodes)), credentials_(std::move(credentials)) {}

Client Client::WithStaleReads() const {
  Client client = *this;
  client.stale_reads_ = true;
  return client;
}

std::string Client::address() const { return nodes_->current().address; }

absl::Status Client::CallInto(const Message& request, Message& response) const {
  ASSIGN_OR_RETURN(const MethodDescriptor* method, FindMethod(*request.GetDescriptor()));
  if (method->server_streaming() || method->output_type() != response.GetDescriptor()) {
    return absl::InternalError(
        absl::StrCat(method->full_name(), " does not answer with one ", response.GetTypeName()));
  }
  const std::unique_ptr<Message> with_id = nodes_->has_several() ? WithRequestId(request) : nullptr;
  const Message& sent = with_id == nullptr ? request : *with_id;
  const std::string path = PathOf(*method);
  return nodes_->Call(IsHarmlessToRepeat(sent), [&](const NodeList::Node& node) -> absl::Status {
    grpc::CompletionQueue completions;
    grpc::ClientContext context;
    AddHeaders(credentials_, stale_reads_, context);
    grpc::Status status;
    const auto call = Stub(node.channel).PrepareUnaryCall(&context, path, sent, &completions);
    call->StartCall();
    call->Finish(&response, &status, &status);
    void* tag = nullptr;
    bool ok = false;
    completions.Next(&tag, &ok);
    if (status.error_code() == grpc::StatusCode::RESOURCE_EXHAUSTED &&
        WasPushedBack(context, *method, sent.ByteSizeLong())) {
      return PushBack(status.error_message());
    }
    return ToStatus(status, node, credentials_);
  });
}

absl::StatusOr<std::unique_ptr<Stream>> Client::OpenStreamFor(const Descriptor& request) const {
  ASSIGN_OR_RETURN(const MethodDescriptor* method, FindMethod(request));
  return std::make_unique<GrpcStream>(nodes_, credentials_, stale_reads_, *method);
}

}  // namespace fabtrack
