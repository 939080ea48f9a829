// Decides who is calling and whether they may. gRPC and HTTP each collect a call's credentials into
// an Evidence, so that the same rules hold for both.

#ifndef FABTRACK_SERVER_ACCESS_CALLERS_H_
#define FABTRACK_SERVER_ACCESS_CALLERS_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "server/base/options.h"

namespace fabtrack::server {

// Returns the role as the configuration spells it, such as "ingest".
absl::string_view NameOf(Role role);

// The credentials that came with a call, and its headers of proto/support/cluster_headers.h.
struct Evidence {
  std::string authorization;  // The header of that name; empty for none.
  // The common and alternative names in the client's certificate, if TLS has verified one.
  std::vector<std::string> certificate_names;
  std::optional<std::string> on_behalf_of;  // The caller for whom a node passes the call on.
  bool forwarded = false;
  bool stale_read = false;
};

// Returns the caller's name if they have one of the `accepted` roles or are an admin. If a token
// came, the certificate is not looked at. The error is UNAUTHENTICATED for an unknown caller and
// PERMISSION_DENIED for a missing role, and never quotes the token.
//
// Only a peer may call on behalf of another, whose name and roles then count in place of its own.
//
// With no `callers` there is no authentication: all may call, under the empty name.
absl::StatusOr<std::string> Authorize(const std::vector<Caller>& callers, const Evidence& evidence,
                                      const Roles& accepted);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_ACCESS_CALLERS_H_
