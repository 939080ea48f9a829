// Carries an RPC over gRPC. On the wire every kind of RPC is a stream of messages each way, so one
// reactor (gRPC's callback object for a call) serves them all.

#ifndef FABTRACK_SERVER_GRPC_CALL_H_
#define FABTRACK_SERVER_GRPC_CALL_H_

#include <grpcpp/grpcpp.h>

#include "server/rpc/open_calls.h"

namespace fabtrack::server {

using GrpcReactor = grpc::ServerBidiReactor<grpc::ByteBuffer, grpc::ByteBuffer>;

// Starts a call of `method`, and returns the reactor to hand to gRPC. If `calls` refuses it, the
// reactor only sends the error. The caller must not delete the reactor, which lives until gRPC is
// done with it.
GrpcReactor* StartGrpcCall(const Method& method, grpc::CallbackServerContext& context,
                           OpenCalls& calls);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_GRPC_CALL_H_
