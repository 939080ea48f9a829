// Reads certificates, keys and tokens. gRPC would take a bad file and then fail every handshake
// without saying why, so each is checked here. An error names the file and never shows its content.

#ifndef FABTRACK_PROTO_SUPPORT_CREDENTIAL_FILES_H_
#define FABTRACK_PROTO_SUPPORT_CREDENTIAL_FILES_H_

#include <string>

#include "absl/status/statusor.h"

namespace fabtrack {

// The certificates and key that one side of a TLS connection shows and trusts, as PEM text.
struct TlsMaterial {
  std::string certificate;  // Its own, followed by any intermediates. Empty for none.
  std::string key;          // The private key of `certificate`.
  std::string authorities;  // Who may sign the other side's certificate. Empty for none.
};

// Reads and checks the files; an empty path leaves its part empty. Giving only one of a certificate
// and its key is INVALID_ARGUMENT. A file that cannot be read or parsed, an expired certificate at
// `certificate_path`, a key that does not match it, or a key or signature that is too weak for TLS
// is FAILED_PRECONDITION.
absl::StatusOr<TlsMaterial> ReadTlsFiles(const std::string& certificate_path,
                                         const std::string& key_path,
                                         const std::string& authorities_path);

// Gives the content of a file, less any UTF-8 byte-order mark. Returns FAILED_PRECONDITION if it
// cannot be read or has over 1 MiB.
absl::StatusOr<std::string> ReadCredentialFile(const std::string& path);

// Gives the token in the file at `path` or, if `path` is empty, that in the variable
// FABTRACK_TOKEN, which may be none. No option takes the token itself, since every user of a
// machine can see a command line. A file that is empty or cannot be read is FAILED_PRECONDITION.
absl::StatusOr<std::string> ReadToken(const std::string& path);

}  // namespace fabtrack

#endif  // FABTRACK_PROTO_SUPPORT_CREDENTIAL_FILES_H_
