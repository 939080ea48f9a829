// Reads certificates, keys and tokens. gRPC would take a bad file and then fail every handshake
// without saying why, so each is checked here. An error names the file and never shows its content.

#ifndef FABTRACK_PROTO_SUPPORT_CREDENTIAL_FILES_H_
#define FABTRACK_PROTO_SUPPORT_CREDENTIAL_FILES_H_

#include <string>

#include "absl/status/statusor.h"

namespace fabtrack {

// What one side of a TLS connection shows and trusts, in PEM.
struct TlsMaterial {
  std::string certificate;  // Its own, followed by any intermediates. Empty for none.
  std::string key;          // Of `certificate`.
  std::string authorities;  // Who may sign the other side's certificate. Empty for none.
};

// An empty path leaves its part empty. A certificate must come with its key, and not have expired.
absl::StatusOr<TlsMaterial> ReadTlsFiles(const std::string& certificate_path,
                                         const std::string& key_path,
                                         const std::string& authorities_path);

// A file of at most 1 MiB, less any byte-order mark of UTF-8.
absl::StatusOr<std::string> ReadCredentialFile(const std::string& path);

}  // namespace fabtrack

#endif  // FABTRACK_PROTO_SUPPORT_CREDENTIAL_FILES_H_
