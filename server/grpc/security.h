// Sets up resource limits on the gRPC server, and takes the credentials from a gRPC call.
// The rules about who may call are in server/access.

#ifndef FABTRACK_SERVER_GRPC_SECURITY_H_
#define FABTRACK_SERVER_GRPC_SECURITY_H_

#include <grpcpp/grpcpp.h>

#include "server/access/callers.h"

namespace fabtrack::server {

Evidence EvidenceOf(const grpc::CallbackServerContext& context);

// Limits the size of a request and gRPC's own buffers, streams, pings and threads, and turns
// compression off. The limits of OpenCalls apply only once gRPC has handed a request over.
void LimitTransport(grpc::ServerBuilder& builder);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_GRPC_SECURITY_H_
