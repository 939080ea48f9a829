// Who is calling, and whether they may. It knows no transport: each collects the Evidence its way.

#ifndef FABTRACK_SERVER_ACCESS_CALLERS_H_
#define FABTRACK_SERVER_ACCESS_CALLERS_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "server/base/options.h"

namespace fabtrack::server {

// As the configuration spells it.
absl::string_view NameOf(Role role);

// What came with a call.
struct Evidence {
  std::string authorization;                   // The header of that name; empty for none.
  std::vector<std::string> certificate_names;  // Of a client certificate that TLS has verified.
};

// Gives the caller's name if they have one of the `accepted` roles or are an admin. A token, if one
// came, decides alone. The errors are UNAUTHENTICATED and PERMISSION_DENIED, and never hold the
// token. With no `callers` there is no authentication: all may call, under the empty name.
absl::StatusOr<std::string> Authorize(const std::vector<Caller>& callers, const Evidence& evidence,
                                      const Roles& accepted);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_ACCESS_CALLERS_H_
