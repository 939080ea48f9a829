// Times as the output shows them.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_TIMES_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_TIMES_H_

#include <string>

#include "absl/time/time.h"
#include "google/protobuf/timestamp.pb.h"

namespace fabtrack::cli {

// For CSV: RFC 3339 in UTC, or nothing unless the field is `present`.
std::string UtcTime(const google::protobuf::Timestamp& time, bool present = true);

// For people: "2024-03-04 08:00:00". In an hour that the clocks repeat, the offset follows.
std::string LocalTime(const google::protobuf::Timestamp& time, absl::TimeZone zone);

// For people, in its two largest units and rounded down: "3d 04h", "5m 20s".
std::string Elapsed(absl::Duration duration);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_TIMES_H_
