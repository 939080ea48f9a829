#include "proto/support/credential_files.h"

#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/x509.h>

#include <cerrno>
#include <fstream>
#include <memory>
#include <system_error>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "core/base/status_macros.h"

namespace fabtrack {
namespace {

constexpr size_t kMaxFileBytes = size_t{1} << 20;

template <typename T>
using Owned = std::unique_ptr<T, void (*)(T*)>;

absl::Status Fault(const std::string& path, absl::string_view cause) {
  return absl::FailedPreconditionError(absl::StrCat(path, ": ", cause));
}

Owned<BIO> ReaderOf(const std::string& pem) {
  return {BIO_new_mem_buf(pem.data(), static_cast<int>(pem.size())), BIO_vfree};
}

// Without it, OpenSSL would ask on the terminal.
int NoPassphrase(char* /*buffer*/, int /*size*/, int /*writing*/, void* /*data*/) { return -1; }

absl::StatusOr<Owned<X509>> FirstCertificate(const std::string& path, const std::string& pem) {
  X509* certificate = PEM_read_bio_X509(ReaderOf(pem).get(), nullptr, NoPassphrase, nullptr);
  if (certificate != nullptr) return Owned<X509>(certificate, X509_free);
  return Fault(path, "has no certificate in PEM form; `openssl x509 -inform der` converts DER");
}

absl::Status CheckPair(const std::string& certificate_path, const std::string& key_path,
                       const TlsMaterial& tls) {
  ASSIGN_OR_RETURN(const auto certificate, FirstCertificate(certificate_path, tls.certificate));
  if (X509_cmp_current_time(X509_get0_notAfter(certificate.get())) < 0) {
    return Fault(certificate_path, "the certificate has expired; renew it");
  }
  const Owned<EVP_PKEY> key(
      PEM_read_bio_PrivateKey(ReaderOf(tls.key).get(), nullptr, NoPassphrase, nullptr),
      EVP_PKEY_free);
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
