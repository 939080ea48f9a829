// The certificates of the gRPC port, which can be replaced while it serves. gRPC offers that only
// in its C API, so this class wraps it.

#ifndef FABTRACK_SERVER_GRPC_TLS_CREDENTIALS_H_
#define FABTRACK_SERVER_GRPC_TLS_CREDENTIALS_H_

#include <grpc/grpc_security.h>
#include <grpcpp/security/server_credentials.h>

#include <memory>
#include <mutex>
#include <optional>
#include <string>

#include "proto/support/credential_files.h"

namespace fabtrack::server {

// Thread-safe. It serves one port, and must outlive that port's server.
class TlsCredentials : public grpc::ServerCredentials {
 public:
  // With authorities in `tls`, every client must show a certificate that one of them signed. A
  // certificate that one of `peer_authorities` signed is taken too, but none is demanded for them.
  TlsCredentials(const TlsMaterial& tls, const std::string& peer_authorities);

  // Later handshakes use `tls`, and open connections go on. It must have authorities if and only if
  // the port is mutual().
  void Replace(const TlsMaterial& tls, const std::string& peer_authorities);

  // Whether clients must show a certificate.
  bool mutual() const { return mutual_; }

  // gRPC demands this method. Callers are judged in server/access instead.
  void SetAuthMetadataProcessor(const std::shared_ptr<grpc::AuthMetadataProcessor>&) override {}

 private:
  // gRPC calls it before each handshake.
  static grpc_ssl_certificate_config_reload_status Fetch(
      void* credentials, grpc_ssl_server_certificate_config** config);

  int AddPortToServer(const std::string& address, grpc_server* server) override;

  const bool mutual_;
  const bool has_peers_;
  std::mutex mutex_;
  std::optional<TlsMaterial> unfetched_;  // What gRPC has yet to take.
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_GRPC_TLS_CREDENTIALS_H_
