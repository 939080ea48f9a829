// Conversions between the domain's values and the messages that several services share. In this
// folder "wire" means the API's Protobuf messages: FromWire() turns one into a domain value, and
// ToWire() does the reverse.

#ifndef FABTRACK_SERVER_WIRE_COMMON_H_
#define FABTRACK_SERVER_WIRE_COMMON_H_

#include <string>

#include "absl/status/statusor.h"
#include "core/e10/catalog.h"
#include "core/e10/reported_state.h"
#include "fabtrack/v1/common.pb.h"
#include "google/protobuf/duration.pb.h"

namespace fabtrack::server {

template <typename Item>
using Repeated = google::protobuf::RepeatedPtrField<Item>;

// Drops any fraction of a microsecond. Returns INVALID_ARGUMENT for an invalid timestamp.
absl::StatusOr<Micros> FromWire(const google::protobuf::Timestamp& timestamp);

// Requires a `from` and a later `to`. An absent `to` gives kEndOfTime. Errors start with `field`.
absl::StatusOr<Period> FromWire(const std::string& field, const v1::Period& period);

// Like FromWire(), but `from` may be absent too, which gives kBeginningOfTime.
absl::StatusOr<Period> ReadOpenPeriod(const std::string& field, const v1::Period& period);

google::protobuf::Timestamp ToTimestamp(Micros time);
// Returns the time in RFC 3339 and UTC, such as "2024-03-04T05:15:00Z".
std::string FormatTime(Micros time);

// Leaves `length` at its default unless the field is `present`. One that is far out of range is cut
// so that it cannot overflow, and is left for validation to refuse.
void ReadLength(bool present, const google::protobuf::Duration& wire, Micros& length);
google::protobuf::Duration ToDuration(Micros length);

// A start at kBeginningOfTime or an end at kEndOfTime is left absent.
v1::Period ToWire(Period period);

v1::EntityKind ToWire(e10::Role role);
v1::BasicState ToWire(e10::BasicState state);

// Describes a stay of `part` in `state`. A start or end that is unbounded is left absent.
void ToWire(const e10::Tool& tool, e10::PartId part, Period period, const e10::EntityState& state,
            v1::StateInterval& interval);

void AddWarning(v1::Warning::Kind kind, std::string message, Repeated<v1::Warning>& warnings);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_WIRE_COMMON_H_
