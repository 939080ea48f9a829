#include "server/node/peer_call.h"

#include <grpcpp/generic/generic_stub.h>
#include <grpcpp/grpcpp.h>
#include <grpcpp/impl/codegen/proto_utils.h>

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <optional>
#include <utility>

#include "core/base/status_macros.h"
#include "proto/support/push_back.h"
#include "proto/support/rpc_path.h"

namespace fabtrack::server {
namespace {

constexpr std::chrono::milliseconds kPauseBetweenChecks(50);

absl::Status StatusOfPeer(const grpc::Status& status, const grpc::ClientContext& context) {
  // The caller has not cancelled, so it was the other node as it stopped.
  if (status.error_code() == grpc::StatusCode::CANCELLED) {
    return absl::UnavailableError("the other node has ended the call");
  }
  const auto& trailers = context.GetServerTrailingMetadata();
  const auto delay = trailers.find(kPushBackTrailer);
  if (delay != trailers.end() && !delay->second.starts_with("-"))
    return PushBack(status.error_message());
  return {static_cast<absl::StatusCode>(status.error_code()), status.error_message()};
}

}  // namespace

// Reads are started from outside gRPC's callbacks, so the call has a "hold", which keeps gRPC from
// ending it. The hold lasts while a read is under way or a response waits to be taken.
class PeerCall::Reactor : public grpc::ClientBidiReactor<grpc::ByteBuffer, grpc::ByteBuffer>,
                          public std::enable_shared_from_this<PeerCall::Reactor> {
 public:
  Reactor(const std::shared_ptr<grpc::Channel>& channel, std::string path, Listener listener)
      : stub_(channel), path_(std::move(path)), listener_(std::move(listener)) {}

  void Send(const Headers& headers, const Message& request) {
    const std::string bytes = request.SerializeAsString();
    grpc::Slice slice(bytes);
    outgoing_ = grpc::ByteBuffer(&slice, 1);
    for (const auto& [name, value] : headers) context_.AddMetadata(name, value);
    self_ = shared_from_this();
    stub_.PrepareBidiStreamingCall(&context_, path_, grpc::StubOptions(), this);
    AddHold();
    StartWriteLast(&outgoing_, grpc::WriteOptions());
    StartRead(&incoming_);
    StartCall();
  }

  absl::StatusOr<Feed::Step> Take(Message& response, std::chrono::milliseconds patience) {
    {
      std::unique_lock lock(mutex_);
      if (!news_.wait_for(lock, patience, [this] { return has_response_ || end_.has_value(); })) {
        return Feed::Step::kWait;
      }
      if (end_) {
        RETURN_IF_ERROR(*end_);
        return Feed::Step::kEnd;
      }
      has_response_ = false;
    }
    const bool parsed = grpc::SerializationTraits<Message>::Deserialize(&incoming_, &response).ok();
    StartRead(&incoming_);
    if (parsed) return Feed::Step::kSend;
    return absl::InternalError("the other node's response cannot be read");
  }

  void Abandon() {
    bool holds = false;
    {
      const std::lock_guard lock(mutex_);
      if (end_) return;
      abandoned_ = true;
      holds = std::exchange(has_response_, false);
    }
    context_.TryCancel();
    if (holds) RemoveHold();
  }

 private:
  void OnReadDone(bool ok) override {
    {
      const std::lock_guard lock(mutex_);
      ok = ok && !abandoned_;
      has_response_ = ok;
    }
    if (!ok) return RemoveHold();
    news_.notify_one();
    listener_.on_news();
  }

  void OnDone(const grpc::Status& status) override {
    bool wanted = false;
    {
      const std::lock_guard lock(mutex_);
      end_ = StatusOfPeer(status, context_);
      wanted = !abandoned_;
    }
    news_.notify_one();
    if (wanted) listener_.on_news();
    // The channel is let go first, or gRPC's own thread might be the last to hold it.
    const std::function<void()> on_done = std::move(listener_.on_done);
    std::exchange(self_, nullptr).reset();
    on_done();
  }

  grpc::GenericStub stub_;
  std::string path_;
  Listener listener_;
  grpc::ClientContext context_;
  grpc::ByteBuffer outgoing_;
  grpc::ByteBuffer incoming_;
  std::shared_ptr<Reactor> self_;  // Until gRPC is done with it.

  std::mutex mutex_;
  std::condition_variable news_;
  bool has_response_ = false;
  bool abandoned_ = false;
  std::optional<absl::Status> end_;
};

PeerCall::PeerCall(const std::shared_ptr<grpc::Channel>& channel,
                   const google::protobuf::MethodDescriptor& method, const Headers& headers,
                   const Message& request, Listener listener)
    : reactor_(std::make_shared<Reactor>(channel, PathOf(method), std::move(listener))) {
  reactor_->Send(headers, request);
}

PeerCall::~PeerCall() { reactor_->Abandon(); }

absl::StatusOr<Feed::Step> PeerCall::Poll(Message& response) {
  return reactor_->Take(response, std::chrono::milliseconds(0));
}

absl::StatusOr<Feed::Step> PeerCall::Await(Message& response,
                                           absl::FunctionRef<absl::Status()> check) {
  while (true) {
    ASSIGN_OR_RETURN(const Feed::Step step, reactor_->Take(response, kPauseBetweenChecks));
    if (step != Feed::Step::kWait) return step;
    RETURN_IF_ERROR(check());
  }
}

}  // namespace fabtrack::server
