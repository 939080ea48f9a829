// The guard against opening an unprotected daemon to the network.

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

// Refuses an address that is not HOST:PORT, and one beyond loopback that lacks either protection.
absl::Status CheckExposure(absl::string_view listen_address, Protection protection);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_ACCESS_EXPOSURE_H_
