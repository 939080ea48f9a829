#include "server/grpc_call.h"

#include <grpcpp/impl/codegen/proto_utils.h>
#include <spdlog/spdlog.h>

#include <exception>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "google/protobuf/arena.h"
#include "server/access/parse_cost.h"

namespace fabtrack::server {
namespace {

using google::protobuf::Message;

// A request this small cannot parse into much, and most are, so they skip the estimate.
constexpr size_t kHarmlessRequestBytes = size_t{128} << 10;

grpc::Status ToGrpc(const absl::Status& status) {
  return {static_cast<grpc::StatusCode>(status.code()), std::string(status.message())};
}

class RefusedCall : public OpenCalls::Reactor {
 public:
  explicit RefusedCall(const absl::Status& status) { Finish(ToGrpc(status)); }

 private:
  void OnDone() override { delete this; }
};

absl::Status Busy() {
  return absl::ResourceExhaustedError(absl::StrCat(
      "the daemon holds its limit of ", kMaxRequestBytesPerLane >> 20,
      " MiB of requests of this kind, and did not take this one; send it again later"));
}

absl::Status Stopping() { return absl::UnavailableError("the daemon is stopping"); }

google::protobuf::ArenaOptions LargeBlocks() {
  google::protobuf::ArenaOptions options;
  options.start_block_size = size_t{4} << 10;
  options.max_block_size = size_t{64} << 10;
  return options;
}

}  // namespace

// At any time a call is doing one thing: reading, working on a lane, writing, or waiting for news.
class GrpcCall : public OpenCalls::Reactor, public std::enable_shared_from_this<GrpcCall> {
 public:
  GrpcCall(OpenCalls& owner, const Method& method, Call call, Quota::Lease seat)
      : owner_(&owner), method_(&method), call_(std::move(call)), seat_(std::move(seat)) {
    call_.cancelled = [this] { return cancelled_ || owner_->stopping_; };
  }

  void Read() {
    std::unique_lock lock(mutex_);
    if (owner_->stopping_) {
      lock.unlock();
      End(Stopping());
      return;
    }
    idle_ = Idle::kForRequest;
    StartRead(&incoming_);
  }

  void Wake() {
    std::unique_lock lock(mutex_);
    woken_ = true;
    if (idle_ == Idle::kForNews) {
      idle_ = Idle::kNo;
      Post(&GrpcCall::Pump);
    } else if (idle_ == Idle::kForRequest && owner_->stopping_) {
      idle_ = Idle::kNo;
      lock.unlock();
      End(Stopping());
    }
  }

 private:
  enum class Idle : uint8_t { kNo, kForRequest, kForNews };

  void OnReadDone(bool ok) override {
    {
      const std::lock_guard lock(mutex_);
      if (std::exchange(idle_, Idle::kNo) != Idle::kForRequest) return;  // Wake has ended the call.
    }
    if (!ok) {
      End(method_->descriptor->client_streaming() ? absl::OkStatus()
                                                  : absl::InvalidArgumentError("no request came"));
      return;
    }
    incoming_room_ = TakeRoom(incoming_.Length());
    if (incoming_room_ == nullptr) {
      incoming_.Clear();
      End(Busy());
      return;
    }
    Post(&GrpcCall::Answer);
  }

  void OnWriteDone(bool ok) override {
    if (!ok) {
      End(absl::CancelledError("the caller is gone"));
    } else if (feed_ != nullptr) {
      Post(&GrpcCall::Pump);
    } else {
      Read();
    }
  }

  void OnCancel() override {
    cancelled_ = true;
    Wake();
  }

  void OnDone() override { owner_->Forget(this); }

  // A step either starts the call's next operation or returns an error, which ends the call.
  void Post(absl::Status (GrpcCall::*step)()) {
    owner_->lanes_[static_cast<size_t>(method_->lane)].Post([self = shared_from_this(), step] {
      absl::Status status;
      try {
        status = self->call_.cancelled() ? Stopping() : (*self.*step)();
      } catch (const std::exception& error) {  // Such as a lack of memory.
        status = absl::InternalError(error.what());
      }
      if (!status.ok()) self->End(status);
    });
  }

  Quota::Lease TakeRoom(size_t bytes) {
    return owner_->quotas_[static_cast<size_t>(method_->lane)].request_bytes.Take(bytes);
  }

  absl::StatusOr<size_t> ParseCost() {
    if (incoming_.Length() <= kHarmlessRequestBytes) return 0;
    grpc::ProtoBufferReader wire(&incoming_);
    return EstimateParseCost(*method_->descriptor->input_type(), wire);
  }

  absl::Status Answer() {
    const Quota::Lease wire_room = std::move(incoming_room_);
    ASSIGN_OR_RETURN(const size_t parse_cost, ParseCost());
    const Quota::Lease parse_room = TakeRoom(parse_cost);
    if (parse_room == nullptr) return Busy();

    google::protobuf::Arena arena(LargeBlocks());
    Message& request = *method_->request_prototype->New(&arena);
    if (!grpc::SerializationTraits<Message>::Deserialize(&incoming_, &request).ok()) {
      return absl::InvalidArgumentError("the request is not a valid " + request.GetTypeName() +
                                        "; check that its text is UTF-8");
    }
    if (method_->open_feed) {
      ASSIGN_OR_RETURN(feed_, method_->open_feed(call_, request));
      return Pump();
    }
    Message& response = *method_->response_prototype->New(&arena);
    RETURN_IF_ERROR(method_->answer(call_, request, response));
    return Send(response);
  }

  absl::Status Pump() {
    {
      const std::lock_guard lock(mutex_);
      woken_ = false;
    }
    const std::unique_ptr<Message> response(method_->response_prototype->New());
    ASSIGN_OR_RETURN(const Feed::Step step, feed_->Next(*response));
    if (step == Feed::Step::kSend) return Send(*response);
    if (step == Feed::Step::kEnd) {
      End(absl::OkStatus());
      return absl::OkStatus();
    }
    const std::lock_guard lock(mutex_);
    if (woken_ || call_.cancelled()) {
      Post(&GrpcCall::Pump);
    } else {
      idle_ = Idle::kForNews;
    }
    return absl::OkStatus();
  }

  absl::Status Send(const Message& response) {
    bool owned = false;
    outgoing_.Clear();
    if (!grpc::SerializationTraits<Message>::Serialize(response, &outgoing_, &owned).ok()) {
      return absl::InternalError("the response is too large to send");
    }
    if (method_->descriptor->server_streaming()) {
      StartWrite(&outgoing_);
    } else {
      StartWriteAndFinish(&outgoing_, {}, grpc::Status::OK);
    }
    return absl::OkStatus();
  }

  void End(const absl::Status& status) {
    if (absl::IsInternal(status) || absl::IsDataLoss(status)) {
      spdlog::error("{}: {}", method_->descriptor->name(), std::string(status.message()));
    }
    Finish(ToGrpc(status));
  }

  OpenCalls* owner_;
  const Method* method_;
  Call call_;
  Quota::Lease seat_;  // Among the calls of its lane.
  std::unique_ptr<Feed> feed_;
  grpc::ByteBuffer incoming_;
  Quota::Lease incoming_room_;
  grpc::ByteBuffer outgoing_;
  std::atomic<bool> cancelled_ = false;

  std::mutex mutex_;
  Idle idle_ = Idle::kNo;
  bool woken_ = false;  // Since the feed last looked.
};

OpenCalls::Reactor* OpenCalls::Start(const Method& method, Call call) {
  Quota::Lease seat = quotas_[static_cast<size_t>(method.lane)].calls.Take(1);
  if (seat == nullptr) {
    return Refuse(absl::ResourceExhaustedError(
        absl::StrCat("the daemon has its limit of ", kMaxCallsPerLane,
                     " open calls of this kind; close some, or try again later")));
  }
  const auto started = std::make_shared<GrpcCall>(*this, method, std::move(call), std::move(seat));
  {
    const std::lock_guard lock(mutex_);
    calls_[started.get()] = started;
  }
  started->Read();
  return started.get();
}

OpenCalls::Reactor* OpenCalls::Refuse(const absl::Status& status) {
  return new RefusedCall(status);
}

void OpenCalls::WakeFeeds() {
  for (const std::shared_ptr<GrpcCall>& call : List()) call->Wake();
}

void OpenCalls::Stop() {
  stopping_ = true;
  WakeFeeds();
}

std::vector<std::shared_ptr<GrpcCall>> OpenCalls::List() {
  const std::lock_guard lock(mutex_);
  std::vector<std::shared_ptr<GrpcCall>> calls;
  calls.reserve(calls_.size());
  for (const auto& [key, call] : calls_) calls.push_back(call);
  return calls;
}

void OpenCalls::Forget(GrpcCall* call) {
  const std::lock_guard lock(mutex_);
  calls_.erase(call);
}

}  // namespace fabtrack::server
