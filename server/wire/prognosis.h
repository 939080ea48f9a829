// Converts what a model foresees for one entity to the API's messages.

#ifndef FABTRACK_SERVER_WIRE_PROGNOSIS_H_
#define FABTRACK_SERVER_WIRE_PROGNOSIS_H_

#include "core/health/prognosis.h"
#include "core/wear/follower.h"
#include "fabtrack/v1/health.pb.h"

namespace fabtrack::server {

// In these functions, `period` is the productive time that one step of the model stands for.

// Fills in the curve, the remaining life, the best wait and the chance within `horizon_hours`.
void ToWire(const health::Prognosis& prognosis, Micros period, double horizon_hours,
            v1::Prognosis& wire);

// Fills in all of `wire` but the time and the class.
void ToWire(const health::Prognosis& prognosis, Micros period, double productive_hours,
            v1::FailureRisk& wire);

// Fills in the wear index and the sensors that drive it.
void ToWire(const wear::Follower& follower, v1::Prognosis& wire);

// Sets the median remaining life and its interval, in a v1::Health or a v1::Prognosis.
template <class Message>
void SetRemainingLife(const health::Summary& summary, Micros period, Message& wire) {
  const double hours = ToHours(period);
  if (summary.median) wire.set_remaining_life_median_hours(*summary.median * hours);
  if (summary.low) wire.set_remaining_life_low_hours(*summary.low * hours);
  if (summary.high) wire.set_remaining_life_high_hours(*summary.high * hours);
}

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_WIRE_PROGNOSIS_H_
