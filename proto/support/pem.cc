#include "proto/support/pem.h"

#include <openssl/err.h>
#include <openssl/pem.h>

namespace fabtrack {
namespace {

OpenSslPtr<BIO> ReaderOf(const std::string& pem) {
  return {BIO_new_mem_buf(pem.data(), static_cast<int>(pem.size())), BIO_vfree};
}

// Without it, OpenSSL would ask on the terminal.
int NoPassphrase(char* /*buffer*/, int /*size*/, int /*writing*/, void* /*data*/) { return -1; }

}  // namespace

std::vector<OpenSslPtr<X509>> CertificatesIn(const std::string& pem) {
  const OpenSslPtr<BIO> in = ReaderOf(pem);
  std::vector<OpenSslPtr<X509>> all;
  while (X509* next = PEM_read_bio_X509(in.get(), nullptr, NoPassphrase, nullptr)) {
    all.emplace_back(next, X509_free);
  }
  return all;
}

OpenSslPtr<EVP_PKEY> PrivateKeyIn(const std::string& pem) {
  return {PEM_read_bio_PrivateKey(ReaderOf(pem).get(), nullptr, NoPassphrase, nullptr),
          EVP_PKEY_free};
}

std::string TakeOpenSslError() {
  const char* reason = ERR_reason_error_string(ERR_peek_last_error());
  ERR_clear_error();
  return reason == nullptr ? "no reason is given" : reason;
}

}  // namespace fabtrack
