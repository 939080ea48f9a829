// Parses the HOST:PORT at which a daemon listens or a client connects, and tells whether such an
// address stays within this machine.

#ifndef FABTRACK_PROTO_SUPPORT_ADDRESS_H_
#define FABTRACK_PROTO_SUPPORT_ADDRESS_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace fabtrack {

struct Address {
  std::string host;  // A name, an IPv4 address, or an IPv6 address in brackets.
  int port = 0;      // From 0 to 65535.
};

// Accepts only HOST:PORT, such as "127.0.0.1:7410" or "[::1]:7410", and otherwise returns
// INVALID_ARGUMENT. It is stricter than gRPC, which would read a missing port as 443, and "unix:1"
// as the path of a file.
absl::StatusOr<Address> ParseAddress(absl::string_view text);

// Splits addresses that are joined by commas, such as those of a cluster's nodes, and drops the
// spaces around each. Returns INVALID_ARGUMENT unless there are from 1 to 16 that ParseAddress
// takes.
absl::StatusOr<std::vector<std::string>> SplitAddresses(absl::string_view text);

// True for localhost, 127.x.x.x and [::1]. No name is looked up, since its meaning could change
// between the check and the use.
bool IsLoopback(const Address& address);

}  // namespace fabtrack

#endif  // FABTRACK_PROTO_SUPPORT_ADDRESS_H_
