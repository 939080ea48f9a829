// Where a daemon listens and a client connects.

#ifndef FABTRACK_PROTO_SUPPORT_ADDRESS_H_
#define FABTRACK_PROTO_SUPPORT_ADDRESS_H_

#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace fabtrack {

struct Address {
  std::string host;  // A name, an IPv4 address, or an IPv6 address in brackets.
  int port = 0;
};

// Takes only HOST:PORT. gRPC would read a missing port as 443, and "unix:1" as a file's path.
absl::StatusOr<Address> ParseAddress(absl::string_view text);

// True for localhost, 127.x.x.x and [::1]. No name is looked up, since its meaning could change
// between the check and the use.
bool IsLoopback(const Address& address);

}  // namespace fabtrack

#endif  // FABTRACK_PROTO_SUPPORT_ADDRESS_H_
