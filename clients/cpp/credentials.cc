#include "clients/cpp/credentials.h"

#include <string>
#include <vector>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "proto/support/address.h"

namespace fabtrack {
namespace {

// Guesses why a connection failed, or gives "" if it cannot. gRPC says UNAVAILABLE for every cause,
// so the words of its report are the only clue.
std::string LikelyCause(const Credentials& credentials, absl::string_view report) {
  const auto says = [&](absl::string_view words) { return absl::StrContains(report, words); };
  const bool hung_up = says("Socket closed") || says("reset by peer") || says("Broken pipe");
  if (credentials.ca_file.empty()) {
    return hung_up ? "it hung up; if it uses TLS, give its authority's certificate (--tls-ca)" : "";
  }
  if (says("not in peer certificate")) {
    return "its certificate is for another host; use a name that the certificate has";
  }
  if (says("andshake")) {
    return absl::StrCat("the TLS handshake failed; check that it uses TLS, and that ",
                        credentials.ca_file,
                        " signed its certificate, which must not have expired");
  }
  if (!hung_up) return "";
  return credentials.certificate_file.empty()
             ? "it hung up; it may need a client certificate (--tls-cert, --tls-key)"
             : absl::StrCat("it hung up; it may not trust ", credentials.certificate_file);
}

absl::Status CheckCredentialsForOne(absl::string_view address, const Credentials& credentials) {
  ASSIGN_OR_RETURN(const Address parsed, ParseAddress(address));
  if (parsed.port == 0) return absl::InvalidArgumentError("no daemon can be at port 0");
  if (!absl::c_all_of(credentials.token, absl::ascii_isgraph)) {
    return absl::InvalidArgumentError(
        "the token is not one word of ASCII; use what `fabtrackd token` wrote to its file");
  }
  if (!credentials.ca_file.empty()) return absl::OkStatus();
  if (!credentials.certificate_file.empty()) {
    return absl::InvalidArgumentError("a client certificate needs TLS; give --tls-ca too");
  }
  if (credentials.token.empty() || credentials.allow_insecure || IsLoopback(parsed)) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(
      absl::StrCat("the token would travel to ", address,
                   " in clear text; give --tls-ca, or --allow-insecure to send it anyway"));
}

}  // namespace

absl::Status CheckCredentials(absl::string_view address, const Credentials& credentials) {
  ASSIGN_OR_RETURN(const std::vector<std::string> addresses, SplitAddresses(address));
  for (const std::string& each : addresses)
    RETURN_IF_ERROR(CheckCredentialsForOne(each, credentials));
  return absl::OkStatus();
}

std::string ExplainNoConnection(absl::string_view address, const Credentials& credentials,
                                absl::string_view report) {
  if (const std::string cause = LikelyCause(credentials, report); !cause.empty()) {
    return absl::StrCat("no connection to the daemon at ", address, ": ", cause, " (", report, ")");
  }
  return absl::StrCat("no daemon answers at ", address,
                      "; check the address, or start one with `fabtrackd --db FILE` (", report,
                      ")");
}

}  // namespace fabtrack
