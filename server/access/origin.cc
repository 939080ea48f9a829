#include "server/access/origin.h"

#include <arpa/inet.h>

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/text.h"
#include "proto/support/address.h"

namespace fabtrack::server {
namespace {

bool IsOwnHost(const SiteNames& site, const std::string& host) {
  absl::StatusOr<Address> address = ParseAddress(host);
  if (!address.ok()) address = ParseAddress(host + ":80");
  if (!address.ok()) return false;
  const std::string& name = address->host;
  in_addr ipv4{};
  return IsLoopback(*address) || name.starts_with('[') ||
         inet_pton(AF_INET, name.c_str(), &ipv4) == 1 ||
         absl::c_any_of(site.hosts,
                        [&](const std::string& own) { return absl::EqualsIgnoreCase(own, name); });
}

}  // namespace

absl::Status CheckOrigin(const SiteNames& site, const std::string& host,
                         const std::optional<std::string>& origin) {
  if (host.empty() && !origin) return absl::OkStatus();
  if (!site.tls && !IsOwnHost(site, host)) {
    return absl::PermissionDeniedError(absl::StrCat("the daemon does not go by the name ",
                                                    Quote(host),
                                                    "; if it should, add it to http_hosts"));
  }
  // A proxy in front of a plain daemon may add TLS.
  if (!origin || absl::EqualsIgnoreCase(*origin, "https://" + host) ||
      (!site.tls && absl::EqualsIgnoreCase(*origin, "http://" + host))) {
    return absl::OkStatus();
  }
  return absl::PermissionDeniedError(
      absl::StrCat("a page from ", Quote(*origin), " may not use this daemon"));
}

}  // namespace fabtrack::server
