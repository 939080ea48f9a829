#include "server/access/exposure.h"

#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/status_macros.h"
#include "proto/support/address.h"

namespace fabtrack::server {

absl::Status CheckExposure(absl::string_view listen_address, Protection protection) {
  ASSIGN_OR_RETURN(const Address address, ParseAddress(listen_address));
  std::vector<absl::string_view> missing;
  if (!protection.tls) missing.emplace_back("TLS (--tls-cert, --tls-key)");
  if (!protection.authentication) missing.emplace_back("authentication (`callers` in --config)");
  if (missing.empty() || protection.waived || IsLoopback(address)) return absl::OkStatus();
  return absl::FailedPreconditionError(
      absl::StrCat(listen_address, " may be reached from other machines, so it needs ",
                   absl::StrJoin(missing, " and "), "; to do without, give --allow-insecure"));
}

}  // namespace fabtrack::server
