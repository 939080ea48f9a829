// Converts between the Protobuf timestamps of the API and Abseil times.

#ifndef FABTRACK_PROTO_SUPPORT_TIMESTAMP_H_
#define FABTRACK_PROTO_SUPPORT_TIMESTAMP_H_

#include "absl/time/time.h"
#include "google/protobuf/timestamp.pb.h"

namespace fabtrack {

// Whether `timestamp` is well formed and within the years 1 to 9999. Protobuf does not check this
// when it parses a message, so check any timestamp that comes from outside.
bool IsValid(const google::protobuf::Timestamp& timestamp);

// Keeps the nanoseconds, and does not check that `timestamp` is valid.
absl::Time ToAbslTime(const google::protobuf::Timestamp& timestamp);

// Rounds down to the microsecond. `time` must be finite.
google::protobuf::Timestamp ToTimestamp(absl::Time time);

}  // namespace fabtrack

#endif  // FABTRACK_PROTO_SUPPORT_TIMESTAMP_H_
