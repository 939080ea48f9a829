// Keeps an unprotected daemon from being opened to the network by mistake. An address that other
// machines can reach needs both TLS and authentication, unless the operator waives them.

#ifndef FABTRACK_SERVER_ACCESS_EXPOSURE_H_
#define FABTRACK_SERVER_ACCESS_EXPOSURE_H_

#include "absl/status/status.h"
#include "absl/strings/string_view.h"

namespace fabtrack::server {

struct Protection {
  bool tls = false;
  bool authentication = false;
  bool waived = false;  // By --allow-insecure.
};

// Returns FAILED_PRECONDITION if `listen_address` is not a loopback address and lacks a protection
// that was not waived. An address that is not HOST:PORT is an error too.
absl::Status CheckExposure(absl::string_view listen_address, Protection protection);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_ACCESS_EXPOSURE_H_
