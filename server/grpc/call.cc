#include "server/grpc/call.h"

#include <grpcpp/impl/codegen/proto_utils.h>

#include <memory>
#include <string>

#include "core/base/status_macros.h"
#include "proto/support/push_back.h"
#include "server/grpc/security.h"

namespace fabtrack::server {
namespace {

constexpr const char* kRetryAfterMilliseconds = "200";
constexpr const char* kNeverRetry = "-1";

// Puts what a gRPC status cannot hold into the trailers of `context`.
grpc::Status ToGrpc(const absl::Status& status, grpc::CallbackServerContext& context) {
  if (absl::IsResourceExhausted(status)) {
    context.AddTrailingMetadata(kPushBackTrailer,
                                IsPushBack(status) ? kRetryAfterMilliseconds : kNeverRetry);
  }
  return {static_cast<grpc::StatusCode>(status.code()), std::string(status.message())};
}

class RefusedCall : public GrpcReactor {
 public:
  explicit RefusedCall(const grpc::Status& status) { Finish(status); }

 private:
  void OnDone() override { delete this; }
};

class GrpcCall : public OpenCall, public GrpcReactor {
 public:
  GrpcCall(const Method& method, grpc::CallbackServerContext& context)
      : OpenCall(method), context_(&context) {}

 private:
  void BeginRead() override { StartRead(&incoming_); }

  absl::Status TakeRequest(WireReader inspect, Message& request) override {
    {
      grpc::ProtoBufferReader wire(&incoming_);
      RETURN_IF_ERROR(inspect(wire, incoming_.Length()));
    }
    const bool parsed = grpc::SerializationTraits<Message>::Deserialize(&incoming_, &request).ok();
    return parsed ? absl::OkStatus() : Unparsable(request);
  }

  absl::Status BeginWrite(const Message& response, bool last) override {
    bool owned = false;
    outgoing_.Clear();
    if (!grpc::SerializationTraits<Message>::Serialize(response, &outgoing_, &owned).ok()) {
      return absl::InternalError("the response is too large to send");
    }
    if (last) {
      StartWriteAndFinish(&outgoing_, {}, grpc::Status::OK);
    } else {
      StartWrite(&outgoing_);
    }
    return absl::OkStatus();
  }

  void BeginEnd(const absl::Status& status) override { Finish(ToGrpc(status, *context_)); }

  void OnReadDone(bool ok) override {
    OnRead(ok ? std::optional(incoming_.Length()) : std::nullopt);
  }
  void OnWriteDone(bool ok) override { OnWritten(ok); }
  void OnCancel() override { OnCancelled(); }
  void OnDone() override { OnEnded(); }

  grpc::CallbackServerContext* context_;
  grpc::ByteBuffer incoming_;
  grpc::ByteBuffer outgoing_;
};

}  // namespace

GrpcReactor* StartGrpcCall(const Method& method, grpc::CallbackServerContext& context,
                           OpenCalls& calls) {
  const auto call = std::make_shared<GrpcCall>(method, context);
  const absl::Status started = calls.Start(call, EvidenceOf(context), context.peer());
  if (started.ok()) return call.get();
  return new RefusedCall(ToGrpc(started, context));
}

}  // namespace fabtrack::server
