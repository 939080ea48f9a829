// gRPC calls as bytes, for what the C++ client will not send.

#ifndef FABTRACK_TESTS_SUPPORT_DAEMON_RAW_CALL_H_
#define FABTRACK_TESTS_SUPPORT_DAEMON_RAW_CALL_H_

#include <memory>
#include <string>

#include "absl/status/statusor.h"

namespace fabtrack::test {

struct RawRequest {
  std::string path;  // Such as "/grpc.health.v1.Health/Check".
  std::string bytes;
  std::string token;
  bool gzip = false;
};

// Sends one request to a port on loopback, without TLS, and gives the first response.
absl::StatusOr<std::string> RawCall(int port, const RawRequest& request);

struct OpenRawCall {
  std::string first_response;
  std::shared_ptr<void> call;  // It stays open as long as this does.
};

// The same, but leaves the call open.
absl::StatusOr<OpenRawCall> StartRawCall(int port, const RawRequest& request);

// A string or submessage as the field `number` of a message.
std::string WireField(int number, const std::string& content);

}  // namespace fabtrack::test

#endif  // FABTRACK_TESTS_SUPPORT_DAEMON_RAW_CALL_H_
