#include "server/http/tls.h"

#include <arpa/inet.h>
#include <openssl/x509v3.h>

#include <array>

#include "proto/support/pem.h"

namespace fabtrack::server {
namespace {

std::string Utf8Of(const ASN1_STRING* text) {
  unsigned char* bytes = nullptr;
  const int size = ASN1_STRING_to_UTF8(&bytes, text);
  if (size < 0) return "";
  std::string copy(bytes, bytes + size);
  OPENSSL_free(bytes);
  return copy;
}

// Empty for a kind of name that gRPC does not know either.
std::string TextOfName(const GENERAL_NAME& name) {
  if (name.type == GEN_DNS || name.type == GEN_EMAIL || name.type == GEN_URI) {
    return Utf8Of(name.d.ia5);
  }
  if (name.type != GEN_IPADD || (name.d.ip->length != 4 && name.d.ip->length != 16)) return "";
  std::array<char, INET6_ADDRSTRLEN> text{};
  inet_ntop(name.d.ip->length == 4 ? AF_INET : AF_INET6, name.d.ip->data, text.data(), text.size());
  return text.data();
}

}  // namespace

absl::Status SetUpTls(const TlsMaterial& tls, SSL_CTX& context) {
  const std::vector<OpenSslPtr<X509>> chain = CertificatesIn(tls.certificate);
  const OpenSslPtr<EVP_PKEY> key = PrivateKeyIn(tls.key);
  bool ok = SSL_CTX_set_min_proto_version(&context, TLS1_2_VERSION) == 1 && !chain.empty() &&
            SSL_CTX_use_certificate(&context, chain[0].get()) == 1 &&
            SSL_CTX_use_PrivateKey(&context, key.get()) == 1;
  for (size_t i = 1; i < chain.size(); ++i) {
    ok = ok && SSL_CTX_add1_chain_cert(&context, chain[i].get()) == 1;
  }
  for (const OpenSslPtr<X509>& authority : CertificatesIn(tls.authorities)) {
    ok = ok && X509_STORE_add_cert(SSL_CTX_get_cert_store(&context), authority.get()) == 1 &&
         SSL_CTX_add_client_CA(&context, authority.get()) == 1;
  }
  if (!tls.authorities.empty()) {
    X509_STORE_set_flags(SSL_CTX_get_cert_store(&context), X509_V_FLAG_PARTIAL_CHAIN);
    SSL_CTX_set_verify(&context, SSL_VERIFY_PEER | SSL_VERIFY_FAIL_IF_NO_PEER_CERT, nullptr);
    // Without one, OpenSSL fails the handshake of a client that resumes its session.
    const unsigned char session_context = 1;
    SSL_CTX_set_session_id_context(&context, &session_context, 1);
  }
  if (ok) return absl::OkStatus();
  return absl::InvalidArgumentError("OpenSSL refuses the certificate or key: " +
                                    TakeOpenSslError());
}

std::vector<std::string> PeerNames(const SSL& connection) {
  const X509* certificate = SSL_get0_peer_certificate(&connection);
  if (certificate == nullptr || SSL_get_verify_result(&connection) != X509_V_OK) return {};
  std::vector<std::string> names;
  const X509_NAME* subject = X509_get_subject_name(certificate);
  if (const int at = X509_NAME_get_index_by_NID(subject, NID_commonName, -1); at >= 0) {
    names.push_back(Utf8Of(X509_NAME_ENTRY_get_data(X509_NAME_get_entry(subject, at))));
  }
  const OpenSslPtr<GENERAL_NAMES> others(static_cast<GENERAL_NAMES*>(X509_get_ext_d2i(
                                             certificate, NID_subject_alt_name, nullptr, nullptr)),
                                         GENERAL_NAMES_free);
  for (int i = 0; i < sk_GENERAL_NAME_num(others.get()); ++i) {
    names.push_back(TextOfName(*sk_GENERAL_NAME_value(others.get(), i)));
  }
  std::erase(names, "");
  return names;
}

std::string FaultOfPeer(const SSL& connection) {
  const auto result = SSL_get_verify_result(&connection);
  return result == X509_V_OK ? "" : X509_verify_cert_error_string(result);
}

}  // namespace fabtrack::server
