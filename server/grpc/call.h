// A call that gRPC carries. On the wire every kind of RPC is a stream each way, so one reactor
// serves them all.

#ifndef FABTRACK_SERVER_GRPC_CALL_H_
#define FABTRACK_SERVER_GRPC_CALL_H_

#include <grpcpp/grpcpp.h>

#include "server/rpc/open_calls.h"

namespace fabtrack::server {

using GrpcReactor = grpc::ServerBidiReactor<grpc::ByteBuffer, grpc::ByteBuffer>;

// The reactor lives until gRPC is done with it.
GrpcReactor* StartGrpcCall(const Method& method, const grpc::CallbackServerContext& context,
                           OpenCalls& calls);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_GRPC_CALL_H_
