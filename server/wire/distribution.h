// Conversions for the distributions and intervals that studies share.

#ifndef FABTRACK_SERVER_WIRE_DISTRIBUTION_H_
#define FABTRACK_SERVER_WIRE_DISTRIBUTION_H_

#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/stats/distribution.h"
#include "core/stats/interval.h"
#include "fabtrack/v1/distribution.pb.h"

namespace fabtrack::server {

using Evaluate = absl::FunctionRef<absl::StatusOr<double>(const std::string& text)>;

absl::StatusOr<double> ReadPlainNumber(const std::string& text);

// The message is worded to follow the name of a field.
absl::StatusOr<stats::Distribution> FromWire(const v1::Distribution& wire,
                                             Evaluate evaluate = ReadPlainNumber);

v1::MeanInterval ToWire(const stats::Interval& interval);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_WIRE_DISTRIBUTION_H_
