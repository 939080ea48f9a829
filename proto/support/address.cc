#include "proto/support/address.h"

#include <arpa/inet.h>

#include <optional>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "core/base/status_macros.h"

namespace fabtrack {
namespace {

std::optional<in6_addr> ParseIpv6(const std::string& host) {
  in6_addr parsed{};
  if (host.starts_with('[') && host.ends_with(']') &&
      inet_pton(AF_INET6, host.substr(1, host.size() - 2).c_str(), &parsed) == 1) {
    return parsed;
  }
  return std::nullopt;
}

bool IsHost(const std::string& host) {
  for (const char* grpc_scheme : {"unix", "unix-abstract", "dns", "external"}) {
    if (host == grpc_scheme) return false;
  }
  const auto in_name = [](char c) { return absl::ascii_isalnum(c) || absl::StrContains(".-_", c); };
  return ParseIpv6(host) || (!host.empty() && absl::c_all_of(host, in_name));
}

}  // namespace

absl::StatusOr<Address> ParseAddress(absl::string_view text) {
  if (const size_t colon = text.rfind(':'); colon != absl::string_view::npos) {
    Address address = {.host = std::string(text.substr(0, colon))};
    const absl::string_view port = text.substr(colon + 1);
    if (IsHost(address.host) && absl::c_all_of(port, absl::ascii_isdigit) &&
        absl::SimpleAtoi(port, &address.port) && address.port <= 65'535) {
      return address;
    }
  }
  return absl::InvalidArgumentError(
      absl::StrCat("\"", text, "\" is not HOST:PORT, such as 127.0.0.1:7410 or [::1]:7410"));
}

absl::StatusOr<std::vector<std::string>> SplitAddresses(absl::string_view text) {
  constexpr size_t kMostAddresses = 16;
  std::vector<std::string> addresses = absl::StrSplit(text, ',');
  if (addresses.size() > kMostAddresses) {
    return absl::InvalidArgumentError(
        absl::StrCat("give at most ", kMostAddresses, " addresses, not ", addresses.size()));
  }
  for (std::string& address : addresses) {
    absl::StripAsciiWhitespace(&address);
    RETURN_IF_ERROR(ParseAddress(address).status());
  }
  return addresses;
}

bool IsLoopback(const Address& address) {
  if (const auto ipv6 = ParseIpv6(address.host)) return IN6_IS_ADDR_LOOPBACK(&*ipv6);
  if (in_addr ipv4{}; inet_pton(AF_INET, address.host.c_str(), &ipv4) == 1) {
    return ntohl(ipv4.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
  }
  return absl::EqualsIgnoreCase(address.host, "localhost");
}

}  // namespace fabtrack
