// Sets up OpenSSL for the HTTP port, which uses the same certificate and asks the same of clients
// as the gRPC port.

#ifndef FABTRACK_SERVER_HTTP_TLS_H_
#define FABTRACK_SERVER_HTTP_TLS_H_

#include <openssl/ssl.h>

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "proto/support/credential_files.h"

namespace fabtrack::server {

// With authorities in `tls`, a client must show a certificate that one of them signed. As on
// the gRPC port, an intermediate authority among them is trusted without its root.
absl::Status SetUpTls(const TlsMaterial& tls, SSL_CTX& context);

// The common name and the alternative names of the client's certificate, if it was verified.
std::vector<std::string> PeerNames(const SSL& connection);

// Why the client's certificate was refused, in OpenSSL's words. Empty if none was.
std::string FaultOfPeer(const SSL& connection);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_HTTP_TLS_H_
