// Keeps the pages of other sites from using the daemon through a visitor's browser.

#ifndef FABTRACK_SERVER_ACCESS_ORIGIN_H_
#define FABTRACK_SERVER_ACCESS_ORIGIN_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"

namespace fabtrack::server {

struct SiteNames {
  bool tls = false;
  std::vector<std::string> hosts;  // Besides localhost and IP addresses.
};

// Judges a request by its Host and Origin headers, and refuses with PERMISSION_DENIED.
//
// Another site's page gives itself away by its Origin, unless that site has pointed its own name at
// the daemon's address. Then the Host does. With TLS any Host will do, since the browser has
// checked it against the certificate.
absl::Status CheckOrigin(const SiteNames& site, const std::string& host,
                         const std::optional<std::string>& origin);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_ACCESS_ORIGIN_H_
