#include "proto/support/timestamp.h"

#include <cstdint>

namespace fabtrack {

bool IsValid(const google::protobuf::Timestamp& timestamp) {
  constexpr int64_t kStartOfYear1 = -62'135'596'800;
  constexpr int64_t kEndOfYear9999 = 253'402'300'800;
  return timestamp.seconds() >= kStartOfYear1 && timestamp.seconds() < kEndOfYear9999 &&
         timestamp.nanos() >= 0 && timestamp.nanos() < 1'000'000'000;
}

absl::Time ToAbslTime(const google::protobuf::Timestamp& timestamp) {
  return absl::FromUnixSeconds(timestamp.seconds()) + absl::Nanoseconds(timestamp.nanos());
}

google::protobuf::Timestamp ToTimestamp(absl::Time time) {
  const timeval parts = absl::ToTimeval(time);
  google::protobuf::Timestamp timestamp;
  timestamp.set_seconds(parts.tv_sec);
  timestamp.set_nanos(static_cast<int32_t>(parts.tv_usec * 1000));
  return timestamp;
}

}  // namespace fabtrack
