#include "proto/support/credential_files.h"

#include <openssl/err.h>
#include <openssl/ssl.h>
#include <openssl/x509.h>

#include <cerrno>
#include <cstdlib>
#include <fstream>
#include <system_error>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "core/base/status_macros.h"
#include "proto/support/pem.h"

namespace fabtrack {
namespace {

constexpr size_t kMaxFileBytes = size_t{1} << 20;

absl::Status Fault(const std::string& path, absl::string_view cause) {
  return absl::FailedPreconditionError(absl::StrCat(path, ": ", cause));
}

absl::StatusOr<OpenSslPtr<X509>> FirstCertificate(const std::string& path, const std::string& pem) {
  std::vector<OpenSslPtr<X509>> all = CertificatesIn(pem);
  // A file that is read while it is being written may have only its first certificates whole.
  const std::vector<absl::string_view> parts = absl::StrSplit(pem, "-----BEGIN CERTIFICATE");
  if (all.size() + 1 < parts.size()) {
    return Fault(path,
                 absl::StrCat("certificate ", all.size() + 1, " in it is cut short or damaged"));
  }
  if (!all.empty()) return std::move(all.front());
  return Fault(path, "has no certificate in PEM form; `openssl x509 -inform der` converts DER");
}

// TLS is asked itself, since what is too weak depends on how the machine's OpenSSL is set up.
OpenSslPtr<SSL_CTX> TrialContext() { return {SSL_CTX_new(TLS_method()), SSL_CTX_free}; }

bool RefusedForWeakKey() {
  const int reason = ERR_GET_REASON(ERR_peek_last_error());
  return reason == SSL_R_EE_KEY_TOO_SMALL || reason == SSL_R_CA_KEY_TOO_SMALL;
}

// Says why TLS has just refused `certificate`, which the message calls `which`.
std::string WhyRefused(const X509& certificate, absl::string_view which) {
  if (RefusedForWeakKey()) {
    return absl::StrCat("the key of ", which, " is too weak for TLS, at ",
                        EVP_PKEY_get_bits(X509_get0_pubkey(&certificate)),
                        " bits; make a new one, such as RSA of 3072 bits or EC on the curve P-256");
  }
  if (ERR_GET_REASON(ERR_peek_last_error()) == SSL_R_CA_MD_TOO_WEAK) {
    return absl::StrCat("the signature of ", which, " is too weak for TLS, being ",
                        OBJ_nid2ln(X509_get_signature_nid(&certificate)),
                        "; have it signed again, with SHA-256 and a strong key");
  }
  return absl::StrCat("TLS cannot use ", which, ": ", TakeOpenSslError());
}

absl::Status CheckChainStrength(const std::string& path, const std::string& pem) {
  const OpenSslPtr<SSL_CTX> context = TrialContext();
  const std::vector<OpenSslPtr<X509>> chain = CertificatesIn(pem);
  if (SSL_CTX_use_certificate(context.get(), chain[0].get()) != 1) {
    return Fault(path, WhyRefused(*chain[0], "the certificate"));
  }
  for (size_t i = 1; i < chain.size(); ++i) {
    if (SSL_CTX_add1_chain_cert(context.get(), chain[i].get()) == 1) continue;
    return Fault(path, WhyRefused(*chain[i], absl::StrCat("certificate ", i + 1, " in the file")));
  }
  return absl::OkStatus();
}

// A bundle may hold old authorities that nobody uses, so one strong key is enough. Their own
// signatures are never checked.
absl::Status CheckAuthorityStrength(const std::string& path, const std::string& pem) {
  const OpenSslPtr<SSL_CTX> context = TrialContext();
  const std::vector<OpenSslPtr<X509>> authorities = CertificatesIn(pem);
  for (const OpenSslPtr<X509>& authority : authorities) {
    if (SSL_CTX_add1_chain_cert(context.get(), authority.get()) == 1 || !RefusedForWeakKey()) {
      return absl::OkStatus();
    }
  }
  return Fault(path, WhyRefused(*authorities.back(), "the authority"));
}

absl::Status CheckPair(const std::string& certificate_path, const std::string& key_path,
                       const TlsMaterial& tls) {
  ASSIGN_OR_RETURN(const auto certificate, FirstCertificate(certificate_path, tls.certificate));
  if (X509_cmp_current_time(X509_get0_notAfter(certificate.get())) < 0) {
    return Fault(certificate_path, "the certificate has expired; renew it");
  }
  const OpenSslPtr<EVP_PKEY> key = PrivateKeyIn(tls.key);
  if (key == nullptr) return Fault(key_path, "has no private key in PEM form without a passphrase");
  if (X509_check_private_key(certificate.get(), key.get()) == 1) return absl::OkStatus();
  return Fault(key_path, absl::StrCat("is not the key of the certificate in ", certificate_path));
}

}  // namespace

absl::StatusOr<TlsMaterial> ReadTlsFiles(const std::string& certificate_path,
                                         const std::string& key_path,
                                         const std::string& authorities_path) {
  if (certificate_path.empty() != key_path.empty()) {
    return absl::InvalidArgumentError("give both a TLS certificate and its key");
  }
  // What stays in this thread's queue would be blamed on its next TLS operation.
  const absl::Cleanup forget_errors = [] { ERR_clear_error(); };
  TlsMaterial tls;
  if (!certificate_path.empty()) {
    ASSIGN_OR_RETURN(tls.certificate, ReadCredentialFile(certificate_path));
    ASSIGN_OR_RETURN(tls.key, ReadCredentialFile(key_path));
    RETURN_IF_ERROR(CheckPair(certificate_path, key_path, tls));
    RETURN_IF_ERROR(CheckChainStrength(certificate_path, tls.certificate));
  }
  if (!authorities_path.empty()) {
    ASSIGN_OR_RETURN(tls.authorities, ReadCredentialFile(authorities_path));
    RETURN_IF_ERROR(FirstCertificate(authorities_path, tls.authorities).status());
    RETURN_IF_ERROR(CheckAuthorityStrength(authorities_path, tls.authorities));
  }
  return tls;
}

absl::StatusOr<std::string> ReadCredentialFile(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  std::string content(kMaxFileBytes + 1, '\0');
  file.read(content.data(), static_cast<std::streamsize>(content.size()));
  if (!file.is_open() || file.bad()) return Fault(path, std::generic_category().message(errno));
  content.resize(file.gcount());
  if (content.size() > kMaxFileBytes) return Fault(path, "is over the limit of 1 MiB");
  return std::string(absl::StripPrefix(content, "\xEF\xBB\xBF"));
}

absl::StatusOr<std::string> ReadToken(const std::string& path) {
  std::string token(absl::NullSafeStringView(std::getenv("FABTRACK_TOKEN")));
  if (!path.empty()) {
    ASSIGN_OR_RETURN(token, ReadCredentialFile(path));
  }
  absl::StripAsciiWhitespace(&token);
  if (!path.empty() && token.empty()) return absl::FailedPreconditionError(path + ": is empty");
  return token;
}

}  // namespace fabtrack
