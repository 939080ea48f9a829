// Parses certificates and keys from text in PEM form. A failure leaves an error in the queue that
// OpenSSL keeps for the thread.

#ifndef FABTRACK_PROTO_SUPPORT_PEM_H_
#define FABTRACK_PROTO_SUPPORT_PEM_H_

#include <openssl/evp.h>
#include <openssl/x509.h>

#include <memory>
#include <string>
#include <vector>

namespace fabtrack {

// An object of OpenSSL, with the function that frees it.
template <typename T>
using OpenSslPtr = std::unique_ptr<T, void (*)(T*)>;

// The certificates in their order, up to the first that cannot be read.
std::vector<OpenSslPtr<X509>> CertificatesIn(const std::string& pem);

// Null if there is no private key, or if it needs a passphrase.
OpenSslPtr<EVP_PKEY> PrivateKeyIn(const std::string& pem);

// Empties this thread's queue of errors, and gives the reason of the last.
std::string TakeOpenSslError();

}  // namespace fabtrack

#endif  // FABTRACK_PROTO_SUPPORT_PEM_H_
