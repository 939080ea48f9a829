#include "tests/support/daemon/raw_call.h"

#include <grpcpp/grpcpp.h>
#include <grpcpp/support/sync_stream.h>

#include "core/base/status_macros.h"
#include "google/protobuf/unknown_field_set.h"

namespace fabtrack::test {

absl::StatusOr<std::string> RawCall(int port, const RawRequest& request) {
  ASSIGN_OR_RETURN(const OpenRawCall open, StartRawCall(port, request));
  return open.first_response;
}

absl::StatusOr<OpenRawCall> StartRawCall(int port, const RawRequest& request) {
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  const auto channel = grpc::CreateCustomChannel("ipv4:127.0.0.1:" + std::to_string(port),
                                                 grpc::InsecureChannelCredentials(), arguments);
  const auto context = std::make_shared<grpc::ClientContext>();
  if (!request.token.empty()) context->AddMetadata("authorization", "Bearer " + request.token);
  if (request.gzip) context->set_compression_algorithm(GRPC_COMPRESS_GZIP);
  using grpc::ByteBuffer;
  const std::shared_ptr<grpc::ClientReaderWriter<ByteBuffer, ByteBuffer>> call(
      grpc::internal::ClientReaderWriterFactory<ByteBuffer, ByteBuffer>::Create(
          channel.get(), {request.path.c_str(), grpc::internal::RpcMethod::BIDI_STREAMING},
          context.get()));

  const grpc::Slice bytes(request.bytes);
  call->Write(ByteBuffer(&bytes, 1));
  if (ByteBuffer response; call->Read(&response)) {
    grpc::Slice whole;
    static_cast<void>(response.DumpToSingleSlice(&whole));
    const auto end = [context, call](void* /*nothing*/) {
      context->TryCancel();
      static_cast<void>(call->Finish());
    };
    return OpenRawCall{{whole.begin(), whole.end()}, {nullptr, end}};
  }
  const grpc::Status status = call->Finish();
  if (status.ok()) return absl::OutOfRangeError("the call ended with no response");
  return absl::Status(static_cast<absl::StatusCode>(status.error_code()), status.error_message());
}

std::string WireField(int number, const std::string& content) {
  google::protobuf::UnknownFieldSet fields;
  fields.AddLengthDelimited(number, content);
  std::string wire;
  fields.SerializeToString(&wire);
  return wire;
}

}  // namespace fabtrack::test
