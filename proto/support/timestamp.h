// The API's timestamps as Abseil times.

#ifndef FABTRACK_PROTO_SUPPORT_TIMESTAMP_H_
#define FABTRACK_PROTO_SUPPORT_TIMESTAMP_H_

#include "absl/time/time.h"
#include "google/protobuf/timestamp.pb.h"

namespace fabtrack {

// Whether `timestamp` is well formed and within the years 1 to 9999. The wire does not ensure it.
bool IsValid(const google::protobuf::Timestamp& timestamp);

absl::Time ToAbslTime(const google::protobuf::Timestamp& timestamp);

// `time` must be finite. It is cut to the microsecond.
google::protobuf::Timestamp ToTimestamp(absl::Time time);

}  // namespace fabtrack

#endif  // FABTRACK_PROTO_SUPPORT_TIMESTAMP_H_
