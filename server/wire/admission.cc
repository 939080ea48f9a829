#include "server/wire/admission.h"

#include <cmath>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/time/time.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "server/wire/common.h"

namespace fabtrack::server {
namespace {

constexpr size_t kMaxLabels = 32;
constexpr int64_t kMaxCycles = 1'000'000'000;

// A clock that was never set starts at 1970, and counts on from there for as long as it runs.
constexpr Micros kFirstRealTime = 365 * kDay;

using v1::Refusal;

absl::Status Invalid(absl::string_view message) { return absl::InvalidArgumentError(message); }

absl::Status CheckNotes(const v1::Event& wire) {
  if (wire.reason().empty() && wire.pm_class().empty() && wire.labels().empty()) {
    return absl::OkStatus();
  }
  RETURN_IF_ERROR(At("reason", CheckText(wire.reason(), kMaxReasonBytes)));
  RETURN_IF_ERROR(At("pm_class", CheckText(wire.pm_class(), e10::kMaxNameBytes)));
  if (wire.labels().size() > kMaxLabels) {
    return Invalid(
        absl::StrCat("labels: has ", wire.labels().size(), " entries; the limit is ", kMaxLabels));
  }
  for (const auto& [key, value] : wire.labels()) {
    RETURN_IF_ERROR(At("labels: a key", CheckText(key, e10::kMaxNameBytes)));
    RETURN_IF_ERROR(
        At(absl::StrCat("labels[", Quote(key), "]"), CheckText(value, kMaxReasonBytes)));
  }
  return absl::OkStatus();
}

// A null in a list of JSON arrives as an item with no field set.
template <typename Item>
absl::Status CheckNotEmpty(const Item& wire) {
  if (wire.has_time() || wire.ByteSizeLong() > 0) return absl::OkStatus();
  return Invalid("the item is null or empty");
}

absl::Status CheckEntity(absl::string_view padded) {
  return At("entity", e10::CheckName(absl::StripAsciiWhitespace(padded)));
}

template <typename Item>
absl::Status CheckInstant(const Item& wire) {
  if (!wire.has_time()) return Invalid("time: a time is required");
  const absl::StatusOr<Micros> time = FromWire(wire.time());
  RETURN_IF_ERROR(At("time", time.status()));
  return At("time", CheckClockWasSet(*time));
}

// All but the words for states.
absl::Status CheckFields(const v1::Event& wire) {
  RETURN_IF_ERROR(CheckNotEmpty(wire));
  RETURN_IF_ERROR(CheckEntity(wire.entity()));
  RETURN_IF_ERROR(CheckInstant(wire));
  RETURN_IF_ERROR(CheckNotes(wire));
  if (wire.has_cycles()) {
    if (wire.cycles() < 0 || wire.cycles() > kMaxCycles) {
      return Invalid(absl::StrCat("cycles: ", wire.cycles(), " is not from 0 to ", kMaxCycles));
    }
    RETURN_IF_ERROR(At("unit", CheckText(wire.unit(), e10::kMaxNameBytes)));
  }
  if (wire.has_automation() && wire.automation().state() == v1::Automation::STATE_UNSPECIFIED) {
    return Invalid("automation.state: an E116 or GEM state is required");
  }
  if (wire.own_state() && (wire.state().empty() || wire.has_automation() || wire.fallback())) {
    return Invalid("own_state: it needs a state, and goes with no automation state or fallback");
  }
  const bool reports = !wire.state().empty() || wire.has_cycles() || wire.has_automation();
  if (wire.heartbeat()) {
    return Demand(
        !reports, "heartbeat",
        "a heartbeat has no state, cycles or automation state; send it as an event of its own");
  }
  return Demand(reports, "state", "the event has no state, cycles or automation state");
}

absl::Status CheckFields(const v1::Reading& wire) {
  RETURN_IF_ERROR(CheckNotEmpty(wire));
  RETURN_IF_ERROR(CheckEntity(wire.entity()));
  RETURN_IF_ERROR(CheckInstant(wire));
  RETURN_IF_ERROR(At("recipe", CheckText(wire.recipe(), e10::kMaxNameBytes)));
  bool has_value = wire.has_score() && !std::isnan(wire.score());
  if (has_value && (wire.score() < 0 || wire.score() > 100)) {
    return Invalid(absl::StrCat("score: ", wire.score(), " is not from 0 to 100"));
  }
  if (wire.sensors().size() > health::kMaxSensors) {
    return Invalid(absl::StrCat("sensors: has ", wire.sensors().size(), " entries; the limit is ",
                                health::kMaxSensors));
  }
  for (const auto& [name, value] : wire.sensors()) {
    if (name.empty()) return Invalid("sensors: a sensor needs a name");
    RETURN_IF_ERROR(At("sensors: a name", CheckText(name, e10::kMaxNameBytes)));
    has_value = has_value || health::IsUsable(value);
  }
  if (has_value) return absl::OkStatus();
  for (const auto& [name, value] : wire.sensors()) {
    if (!health::IsTooLarge(value)) continue;
    return Invalid(absl::StrCat("sensors: ", health::kTooLargeIsMissing,
                                ", and the reading has no other value and no score"));
  }
  return Invalid("sensors: the reading has no finite value and no score");
}

absl::Status CheckFields(const v1::WipLevel& wire) {
  RETURN_IF_ERROR(CheckNotEmpty(wire));
  const absl::string_view tool_set = absl::StripAsciiWhitespace(wire.tool_set());
  if (tool_set.empty()) return Invalid("tool_set: a name is required");
  RETURN_IF_ERROR(At("tool_set", CheckText(tool_set, e10::kMaxNameBytes)));
  RETURN_IF_ERROR(CheckInstant(wire));
  return wire.has_wip() && wire.wip() >= 0 ? absl::OkStatus() : Invalid("wip: give 0 or more");
}

std::optional<Objection> ObjectTo(const absl::Status& status) {
  if (status.ok()) return std::nullopt;
  return Objection{Refusal::CODE_INVALID, std::string(status.message())};
}

std::optional<Objection> AdmitTime(Micros time, Micros now, Micros future_margin) {
  if (time <= now + future_margin) return std::nullopt;
  return Objection{Refusal::CODE_FUTURE_TIME,
                   absl::StrCat("time: ", FormatTime(time), " is more than ",
                                absl::FormatDuration(absl::Microseconds(future_margin)),
                                " in the future; check the sender's clock and time zone")};
}

bool WasEverDeclared(const e10::Tool& tool, e10::PartId part) {
  return absl::c_any_of(tool.rulers, [&](const auto& ruler) {
    return tool.LayoutOf(ruler.second).RoleOf(part) != e10::Role::kUndeclared;
  });
}

std::optional<Objection> AdmitEntity(const std::string& name, std::optional<e10::EntityId> entity,
                                     const e10::Catalog& catalog) {
  if (catalog.settings().strict_names &&
      !(entity && WasEverDeclared(catalog.tool(entity->tool), entity->part))) {
    return Objection{Refusal::CODE_UNKNOWN_ENTITY,
                     absl::StrCat("entity: the plant has strict_names, and no ", Quote(name))};
  }
  const absl::Status room = entity ? absl::OkStatus() : catalog.CheckRoom(name, 1, 1);
  if (room.ok()) return std::nullopt;
  return Objection{Refusal::CODE_TOO_MANY_ENTITIES, absl::StrCat("entity: ", room.message())};
}

}  // namespace

absl::Status CheckClockWasSet(Micros time) {
  if (time >= kFirstRealTime) return absl::OkStatus();
  return Invalid(
      FormatTime(time) +
      " is before 1971, so it is taken for an unset clock; check that the clock was set");
}

std::optional<Objection> ReadItem(const v1::Event& wire, e10::Event& event) {
  if (auto objection = ObjectTo(CheckFields(wire))) return objection;
  return ConvertItem(wire, event);
}

std::optional<Objection> Admit(const e10::Event& event, std::optional<e10::EntityId> entity,
                               const e10::Catalog& catalog, Micros now, Micros future_margin) {
  if (auto objection = AdmitTime(event.time, now, future_margin)) return objection;
  if (auto objection = AdmitEntity(event.entity, entity, catalog)) return objection;
  if (!entity) return std::nullopt;
  const e10::Role role = catalog.tool(entity->tool).LayoutAt(event.time).RoleOf(entity->part);
  if ((role == e10::Role::kClusterTool && event.state) ||
      (e10::IsDerived(role) && event.automation)) {
    return Objection{Refusal::CODE_DERIVED_ENTITY,
                     absl::StrCat("entity: the states of ", Quote(event.entity),
                                  " are derived from its modules; send the state to one of them")};
  }
  return std::nullopt;
}

std::optional<Objection> ReadItem(const v1::Reading& wire, storage::EntityReading& reading) {
  if (auto objection = ObjectTo(CheckFields(wire))) return objection;
  return ConvertItem(wire, reading);
}

std::optional<Objection> Admit(const storage::EntityReading& reading,
                               std::optional<e10::EntityId> entity, const e10::Catalog& catalog,
                               Micros now, Micros future_margin) {
  if (auto objection = AdmitTime(reading.reading.time, now, future_margin)) return objection;
  return AdmitEntity(reading.entity, entity, catalog);
}

std::optional<Objection> ReadItem(const v1::WipLevel& wire, storage::WipLevel& level) {
  if (auto objection = ObjectTo(CheckFields(wire))) return objection;
  return ConvertItem(wire, level);
}

std::optional<Objection> Admit(const storage::WipLevel& level, const e10::NameMap<bool>& tool_sets,
                               Micros now, Micros future_margin) {
  if (auto objection = AdmitTime(level.time, now, future_margin)) return objection;
  if (tool_sets.contains(level.tool_set)) return std::nullopt;
  return Objection{Refusal::CODE_UNKNOWN_ENTITY,
                   absl::StrCat("tool_set: no tool of the plant is in ", Quote(level.tool_set))};
}

}  // namespace fabtrack::server
