// Conversions between the messages of ReliabilityService and the domain's values.

#ifndef FABTRACK_SERVER_WIRE_RELIABILITY_H_
#define FABTRACK_SERVER_WIRE_RELIABILITY_H_

#include "absl/status/statusor.h"
#include "core/reliability/analysis.h"
#include "core/reliability/filter.h"
#include "fabtrack/v1/reliability.pb.h"

namespace fabtrack::server {

absl::StatusOr<reliability::FailureFilter> FromWire(const v1::FailureFilter& wire);
absl::StatusOr<reliability::Exposure> FromWire(v1::Exposure exposure);

void ToWire(const e10::Tool& tool, e10::PartId part, const reliability::FailureRecord& record,
            v1::Failure& failure);
void ToWire(const reliability::DurationStatistics& statistics, v1::DurationStatistics& wire);
void ToWire(const reliability::Analysis& analysis, v1::Analysis& wire);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_WIRE_RELIABILITY_H_
