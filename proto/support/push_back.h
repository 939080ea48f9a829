// RESOURCE_EXHAUSTED has two meanings. Either a request passes a fixed limit, and will never
// succeed, or the daemon has no room for it just now and "pushes back". A status carries the second
// meaning as a mark, so that nobody has to read its text.

#ifndef FABTRACK_PROTO_SUPPORT_PUSH_BACK_H_
#define FABTRACK_PROTO_SUPPORT_PUSH_BACK_H_

#include "absl/status/status.h"
#include "absl/strings/cord.h"
#include "absl/strings/string_view.h"

namespace fabtrack {

// The trailer with which gRPC carries the mark: the milliseconds to wait before trying again, or a
// negative number for a fixed limit. The retry policies of gRPC's own clients obey it.
inline constexpr const char* kPushBackTrailer = "grpc-retry-pushback-ms";

// The key of the mark among the payloads of a status.
inline constexpr const char* kPushBackPayload = "fabtrack/push-back";

// Returns RESOURCE_EXHAUSTED for a request that may succeed if it is sent again later.
inline absl::Status PushBack(absl::string_view message) {
  absl::Status status = absl::ResourceExhaustedError(message);
  status.SetPayload(kPushBackPayload, absl::Cord());
  return status;
}

inline bool IsPushBack(const absl::Status& status) {
  return status.GetPayload(kPushBackPayload).has_value();
}

}  // namespace fabtrack

#endif  // FABTRACK_PROTO_SUPPORT_PUSH_BACK_H_
