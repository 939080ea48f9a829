// What a client needs to reach a secured daemon: TLS files, with which each side can check who the
// other is, and a token, which tells the daemon who is calling.

#ifndef FABTRACK_CLIENTS_CPP_CREDENTIALS_H_
#define FABTRACK_CLIENTS_CPP_CREDENTIALS_H_

#include <string>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"

namespace fabtrack {

// The files are in PEM form. An empty field is not used, so the default is a connection in clear
// text with no token.
struct Credentials {
  std::string ca_file;  // The authorities that may sign the daemon's certificate. Turns TLS on.
  std::string certificate_file;  // The client's own, for mutual TLS.
  std::string key_file;          // The private key of `certificate_file`.
  std::string token;             // The token itself, not a path. It is sent with every call.
  bool allow_insecure = false;   // Send the token without TLS even beyond loopback.
};

// Returns INVALID_ARGUMENT for a malformed address or token, a client certificate with no
// `ca_file`, or a token that would leave this machine in clear text without `allow_insecure`. It
// reads no file. `address` may be several, joined by commas.
absl::Status CheckCredentials(absl::string_view address, const Credentials& credentials);

// Turns gRPC's `report` of a failed connection into its likely cause and what to do.
std::string ExplainNoConnection(absl::string_view address, const Credentials& credentials,
                                absl::string_view report);

}  // namespace fabtrack

#endif  // FABTRACK_CLIENTS_CPP_CREDENTIALS_H_
