// Conversions between the domain's values and the messages that several services share.

#ifndef FABTRACK_SERVER_WIRE_COMMON_H_
#define FABTRACK_SERVER_WIRE_COMMON_H_

#include <string>

#include "absl/status/statusor.h"
#include "core/e10/catalog.h"
#include "core/e10/reported_state.h"
#include "fabtrack/v1/common.pb.h"

namespace fabtrack::server {

template <typename Item>
using Repeated = google::protobuf::RepeatedPtrField<Item>;

absl::StatusOr<Micros> FromWire(const google::protobuf::Timestamp& timestamp);

// Requires a `from` and a later `to`. An absent `to` gives kEndOfTime. Errors start with `field`.
absl::StatusOr<Period> FromWire(const std::string& field, const v1::Period& period);

google::protobuf::Timestamp ToTimestamp(Micros time);
std::string FormatTime(Micros time);

// An end at kEndOfTime is left absent.
v1::Period ToWire(Period period);

v1::EntityKind ToWire(e10::Role role);
v1::BasicState ToWire(e10::BasicState state);

// An end at the beginning or the end of time is left absent.
void ToWire(const e10::Tool& tool, e10::PartId part, Period period, const e10::EntityState& state,
            v1::StateInterval& interval);

void AddWarning(v1::Warning::Kind kind, std::string message, Repeated<v1::Warning>& warnings);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_WIRE_COMMON_H_
