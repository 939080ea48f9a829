// Converts the probability distributions that simulations take, and the confidence intervals that
// they give, between the API and the domain.

#ifndef FABTRACK_SERVER_WIRE_DISTRIBUTION_H_
#define FABTRACK_SERVER_WIRE_DISTRIBUTION_H_

#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/stats/distribution.h"
#include "core/stats/interval.h"
#include "fabtrack/v1/distribution.pb.h"

namespace fabtrack::server {

// Turns the text of a distribution's parameter into a number. Parameters are text so that a caller
// can allow expressions in them.
using Evaluate = absl::FunctionRef<absl::StatusOr<double>(const std::string& text)>;

absl::StatusOr<double> ReadPlainNumber(const std::string& text);

// An error's message does not name the distribution's field, so the caller should put that first.
absl::StatusOr<stats::Distribution> FromWire(const v1::Distribution& wire,
                                             Evaluate evaluate = ReadPlainNumber);

v1::MeanInterval ToWire(const stats::Interval& interval);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_WIRE_DISTRIBUTION_H_
