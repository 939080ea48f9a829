#include "proto/support/credential_files.h"

#include <openssl/err.h>
#include <openssl/x509.h>

#include <cerrno>
#include <fstream>
#include <system_error>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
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
  if (!all.empty()) return std::move(all.front());
  return Fault(path, "has no certificate in PEM form; `openssl x509 -inform der` converts DER");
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
  }
  if (!authorities_path.empty()) {
    ASSIGN_OR_RETURN(tls.authorities, ReadCredentialFile(authorities_path));
    RETURN_IF_ERROR(FirstCertificate(authorities_path, tls.authorities).status());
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

}  // namespace fabtrack
