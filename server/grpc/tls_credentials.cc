#include "server/grpc/tls_credentials.h"

#include <grpc/grpc.h>

#include <utility>

namespace fabtrack::server {

TlsCredentials::TlsCredentials(const TlsMaterial& tls, const std::string& peer_authorities)
    : mutual_(!tls.authorities.empty()), has_peers_(!peer_authorities.empty()) {
  Replace(tls, peer_authorities);
}

void TlsCredentials::Replace(const TlsMaterial& tls, const std::string& peer_authorities) {
  TlsMaterial joined = tls;
  if (!peer_authorities.empty() && peer_authorities != tls.authorities) {
    joined.authorities += "\n" + peer_authorities;
  }
  const std::lock_guard lock(mutex_);
  unfetched_ = std::move(joined);
}

grpc_ssl_certificate_config_reload_status TlsCredentials::Fetch(
    void* credentials, grpc_ssl_server_certificate_config** config) {
  TlsCredentials& self = *static_cast<TlsCredentials*>(credentials);
  const std::lock_guard lock(self.mutex_);
  const std::optional<TlsMaterial> tls = std::exchange(self.unfetched_, std::nullopt);
  if (!tls) return GRPC_SSL_CERTIFICATE_CONFIG_RELOAD_UNCHANGED;
  const grpc_ssl_pem_key_cert_pair pair = {.private_key = tls->key.c_str(),
                                           .cert_chain = tls->certificate.c_str()};
  // gRPC aborts without authorities, even if it asks no client for a certificate and uses none.
  const std::string& authorities = tls->authorities.empty() ? tls->certificate : tls->authorities;
  *config = grpc_ssl_server_certificate_config_create(authorities.c_str(), &pair, 1);
  return GRPC_SSL_CERTIFICATE_CONFIG_RELOAD_NEW;
}

int TlsCredentials::AddPortToServer(const std::string& address, grpc_server* server) {
  const auto unless_mutual = has_peers_ ? GRPC_SSL_REQUEST_CLIENT_CERTIFICATE_AND_VERIFY
                                        : GRPC_SSL_DONT_REQUEST_CLIENT_CERTIFICATE;
  grpc_server_credentials* credentials = grpc_ssl_server_credentials_create_with_options(
      grpc_ssl_server_credentials_create_options_using_config_fetcher(
          mutual_ ? GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY : unless_mutual,
          Fetch, this));
  const int port = grpc_server_add_http2_port(server, address.c_str(), credentials);
  grpc_server_credentials_release(credentials);  // The server has its own reference.
  return port;
}

}  // namespace fabtrack::server
