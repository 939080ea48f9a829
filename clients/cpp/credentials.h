// How a client and a daemon come to trust each other.

#ifndef FABTRACK_CLIENTS_CPP_CREDENTIALS_H_
#define FABTRACK_CLIENTS_CPP_CREDENTIALS_H_

#include <string>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"

namespace fabtrack {

// The files are in PEM. Whatever is empty is not used.
struct Credentials {
  std::string ca_file;           // Turns TLS on: who may sign the daemon's certificate.
  std::string certificate_file;  // The client's own, for mutual TLS.
  std::string key_file;          // Of `certificate_file`.
  std::string token;
  bool allow_insecure = false;  // Send the token without TLS even beyond loopback.
};

// Whether `credentials` make sense, and are safe to use with `address`. It reads no file.
absl::Status CheckCredentials(absl::string_view address, const Credentials& credentials);

// Turns gRPC's `report` of a failed connection into its likely cause and what to do.
std::string ExplainNoConnection(absl::string_view address, const Credentials& credentials,
                                absl::string_view report);

}  // namespace fabtrack

#endif  // FABTRACK_CLIENTS_CPP_CREDENTIALS_H_
