// Keeps the pages of other sites from using the daemon through a visitor's browser.

#ifndef FABTRACK_SERVER_ACCESS_ORIGIN_H_
#define FABTRACK_SERVER_ACCESS_ORIGIN_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"

namespace fabtrack::server {

// How browsers may address this daemon.
struct SiteNames {
  bool tls = false;
  std::vector<std::string> hosts;  // Its host names, besides localhost and IP addresses.
};

// Judges a request by its Host and Origin headers, and refuses with PERMISSION_DENIED.
//
// A page from another site normally has an Origin that differs from the Host. If that site points
// its own name at the daemon's address (DNS rebinding), the two agree, so the Host must also be one
// of the daemon's names. With TLS any Host will do, since the browser has checked it against the
// certificate. A request with neither header, as from a load balancer, is from no browser.
absl::Status CheckOrigin(const SiteNames& site, const std::string& host,
                         const std::optional<std::string>& origin);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_ACCESS_ORIGIN_H_
