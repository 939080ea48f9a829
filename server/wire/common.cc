#include "server/wire/common.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "proto/support/enum_table.h"
#include "proto/support/time_text.h"
#include "proto/support/timestamp.h"

namespace fabtrack::server {
namespace {

constexpr auto kBasicStates = MakeEnumTable<e10::BasicState, v1::BasicState>({
    {e10::BasicState::kUntracked, v1::BASIC_STATE_UNSPECIFIED},
    {e10::BasicState::kPrd, v1::BASIC_STATE_PRD},
    {e10::BasicState::kSby, v1::BASIC_STATE_SBY},
    {e10::BasicState::kEng, v1::BASIC_STATE_ENG},
    {e10::BasicState::kSdt, v1::BASIC_STATE_SDT},
    {e10::BasicState::kUdt, v1::BASIC_STATE_UDT},
    {e10::BasicState::kNst, v1::BASIC_STATE_NST},
});

constexpr auto kEntityKinds = MakeEnumTable<e10::Role, v1::EntityKind>({
    {e10::Role::kUndeclared, v1::ENTITY_KIND_UNDECLARED},
    {e10::Role::kDirectTool, v1::ENTITY_KIND_TOOL},
    {e10::Role::kModule, v1::ENTITY_KIND_MODULE},
    {e10::Role::kProcessSet, v1::ENTITY_KIND_PROCESS_SET},
    {e10::Role::kClusterTool, v1::ENTITY_KIND_CLUSTER_TOOL},
});

}  // namespace

absl::StatusOr<Micros> FromWire(const google::protobuf::Timestamp& timestamp) {
  if (!IsValid(timestamp)) {
    return absl::InvalidArgumentError(
        "not a valid timestamp; check that its seconds are not milliseconds");
  }
  return (timestamp.seconds() * kSecond) + (timestamp.nanos() / 1000);
}

absl::StatusOr<Period> FromWire(const std::string& field, const v1::Period& period) {
  if (!period.has_from()) return absl::InvalidArgumentError(field + ".from: a time is required");
  return ReadOpenPeriod(field, period);
}

absl::StatusOr<Period> ReadOpenPeriod(const std::string& field, const v1::Period& period) {
  const absl::StatusOr<Micros> from =
      period.has_from() ? FromWire(period.from()) : kBeginningOfTime;
  const absl::StatusOr<Micros> to = period.has_to() ? FromWire(period.to()) : kEndOfTime;
  RETURN_IF_ERROR(At(field + ".from", from.status()));
  RETURN_IF_ERROR(At(field + ".to", to.status()));
  if (*to <= *from) {
    return absl::InvalidArgumentError(absl::StrCat(field, ".to: ", FormatTime(*to),
                                                   " is not after the start, ", FormatTime(*from)));
  }
  return Period{*from, *to};
}

google::protobuf::Timestamp ToTimestamp(Micros time) {
  return fabtrack::ToTimestamp(absl::FromUnixMicros(time));
}

std::string FormatTime(Micros time) {
  // Warnings and refusals give the same time many times in a row.
  thread_local std::pair<std::optional<Micros>, std::string> last;
  if (std::exchange(last.first, time) == time) return last.second;
  return last.second = FormatRfc3339(absl::FromUnixMicros(time));
}

v1::Period ToWire(Period period) {
  v1::Period wire;
  if (period.from != kBeginningOfTime) *wire.mutable_from() = ToTimestamp(period.from);
  if (period.to != kEndOfTime) *wire.mutable_to() = ToTimestamp(period.to);
  return wire;
}

v1::EntityKind ToWire(e10::Role role) { return kEntityKinds.ToWire(role); }

v1::BasicState ToWire(e10::BasicState state) { return kBasicStates.ToWire(state); }

void ToWire(const e10::Tool& tool, e10::PartId part, Period period, const e10::EntityState& state,
            v1::StateInterval& interval) {
  interval.set_entity(tool.names[part]);
  if (period.from != kBeginningOfTime) *interval.mutable_start() = ToTimestamp(period.from);
  if (period.to != kEndOfTime) *interval.mutable_end() = ToTimestamp(period.to);
  interval.set_state(ToWire(state.code.basic));
  interval.set_code(e10::ToString(state.code));
  interval.set_substate(std::string(e10::SubstateName(state.code)));
  for (const e10::PartId culprit : state.cause) interval.add_cause(tool.names[culprit]);
  std::sort(interval.mutable_cause()->begin(), interval.mutable_cause()->end(), e10::NameLess);
  if (state.notes.empty()) return;
  interval.set_reason(state.notes->reason);
  interval.set_pm_class(state.notes->pm_class);
  interval.mutable_labels()->insert(state.notes->labels.begin(), state.notes->labels.end());
}

void AddWarning(v1::Warning::Kind kind, std::string message, Repeated<v1::Warning>& warnings) {
  v1::Warning& warning = *warnings.Add();
  warning.set_kind(kind);
  warning.set_message(std::move(message));
}

}  // namespace fabtrack::server
