// The part of access control and of the limits that only gRPC can supply.

#ifndef FABTRACK_SERVER_GRPC_SECURITY_H_
#define FABTRACK_SERVER_GRPC_SECURITY_H_

#include <grpcpp/grpcpp.h>

#include <memory>

#include "proto/support/credential_files.h"
#include "server/access/callers.h"

namespace fabtrack::server {

std::shared_ptr<grpc::ServerCredentials> CredentialsOf(const TlsMaterial& tls);

Evidence EvidenceOf(const grpc::CallbackServerContext& context);

// Bounds what gRPC holds before a request reaches OpenCalls, and for its own services.
void LimitTransport(grpc::ServerBuilder& builder);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_GRPC_SECURITY_H_
