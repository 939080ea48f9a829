// Formats times and lengths of time for output. CSV has exact times in UTC; tables for people have
// local times, to the second.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_TIMES_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_TIMES_H_

#include <string>

#include "absl/time/time.h"
#include "google/protobuf/timestamp.pb.h"

namespace fabtrack::cli {

// Returns `time` in RFC 3339 and UTC, or an empty string unless it is `present`. For an optional
// field, write `UtcTime(stay.end(), stay.has_end())`.
std::string UtcTime(const google::protobuf::Timestamp& time, bool present = true);

// Returns `time` in `zone`, as "2024-03-04 08:00:00". In the hour that is repeated when clocks go
// back, the offset follows, as in "2024-10-27 02:30:00+02:00".
std::string LocalTime(const google::protobuf::Timestamp& time, absl::TimeZone zone);

// Returns `duration` in its two largest units, rounded down, as "3d 04h" or "5m 20s". Anything less
// than a second, even a negative duration, is "<1s".
std::string Elapsed(absl::Duration duration);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_TIMES_H_
