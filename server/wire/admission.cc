#include "server/wire/admission.h"

#include <cmath>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/time/time.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/e10/reported_state.h"
#include "server/wire/common.h"

namespace fabtrack::server {
namespace {

constexpr size_t kMaxLabels = 32;
constexpr int64_t kMaxCycles = 1'000'000'000;
constexpr absl::string_view kReleaseRequest = "0000";

using v1::Refusal;

absl::Status Invalid(absl::string_view message) { return absl::InvalidArgumentError(message); }

absl::Status ReadNotes(const v1::Event& wire, e10::Notes& notes) {
  if (wire.reason().empty() && wire.pm_class().empty() && wire.labels().empty()) {
    return absl::OkStatus();
  }
  RETURN_IF_ERROR(At("reason", CheckText(wire.reason(), kMaxReasonBytes)));
  RETURN_IF_ERROR(At("pm_class", CheckText(wire.pm_class(), e10::kMaxNameBytes)));
  if (wire.labels().size() > kMaxLabels) {
    return Invalid(
        absl::StrCat("labels: has ", wire.labels().size(), " entries; the limit is ", kMaxLabels));
  }
  e10::Notes::Text text = {wire.reason(), wire.pm_class()};
  for (const auto& [key, value] : wire.labels()) {
    RETURN_IF_ERROR(At("labels: a key", CheckText(key, e10::kMaxNameBytes)));
    RETURN_IF_ERROR(
        At(absl::StrCat("labels[", Quote(key), "]"), CheckText(value, kMaxReasonBytes)));
    text.labels[key] = value;
  }
  notes = e10::Notes(std::move(text));
  return absl::OkStatus();
}

absl::StatusOr<e10::Activity> ReadActivity(const v1::Automation& automation) {
  using enum e10::Activity;
  constexpr int kProcessTask = 2;
  constexpr int kSupportTask = 3;
  constexpr int kMaintenanceTask = 4;
  const int task = automation.task_type();
  switch (automation.state()) {
    case v1::Automation::STATE_UNSPECIFIED:
      return Invalid("automation.state: an E116 or GEM state is required");
    case v1::Automation::STATE_E116_BUSY:
      if (task == kProcessTask || task == kSupportTask) return kWorking;
      return task == kMaintenanceTask ? kMaintaining : kIdle;
    case v1::Automation::STATE_E116_BLOCKED:
      return kBlocked;
    case v1::Automation::STATE_GEM_EXECUTING:
      return kWorking;
    case v1::Automation::STATE_GEM_SETUP:
      return automation.loading() ? kWorking : kIdle;
    default:
      return kIdle;
  }
}

// Equipment interfaces often pad names to a fixed width.
absl::Status ReadEntity(absl::string_view padded, std::string& entity) {
  const absl::string_view name = absl::StripAsciiWhitespace(padded);
  entity.assign(name.data(), name.size());
  return At("entity", e10::CheckName(name));
}

template <typename Item>
absl::Status ReadInstant(const Item& wire, Micros& instant) {
  if (!wire.has_time()) return Invalid("time: a time is required");
  const absl::StatusOr<Micros> time = FromWire(wire.time());
  RETURN_IF_ERROR(At("time", time.status()));
  instant = *time;
  if (instant > 0) return absl::OkStatus();
  return Invalid(absl::StrCat("time: ", FormatTime(instant),
                              " is not after the start of 1970; the clock was probably not set"));
}

// All but the words for states.
absl::Status ReadFields(const v1::Event& wire, e10::Event& event, e10::Notes& notes) {
  RETURN_IF_ERROR(ReadEntity(wire.entity(), event.entity));
  RETURN_IF_ERROR(ReadInstant(wire, event.time));
  RETURN_IF_ERROR(ReadNotes(wire, notes));
  if (wire.has_cycles()) {
    if (wire.cycles() < 0 || wire.cycles() > kMaxCycles) {
      return Invalid(absl::StrCat("cycles: ", wire.cycles(), " is not from 0 to ", kMaxCycles));
    }
    RETURN_IF_ERROR(At("unit", CheckText(wire.unit(), e10::kMaxNameBytes)));
    event.cycles = {wire.cycles(), wire.unit()};
  }
  if (wire.has_automation()) {
    ASSIGN_OR_RETURN(const e10::Activity activity, ReadActivity(wire.automation()));
    event.automation = {activity, notes};
  }
  if (wire.state().empty() && !event.cycles && !event.automation) {
    return Invalid("state: the event has no state, cycles or automation state");
  }
  return absl::OkStatus();
}

absl::Status ReadFields(const v1::Reading& wire, storage::EntityReading& item) {
  health::Reading& reading = item.reading;
  RETURN_IF_ERROR(ReadEntity(wire.entity(), item.entity));
  RETURN_IF_ERROR(ReadInstant(wire, reading.time));
  RETURN_IF_ERROR(At("recipe", CheckText(wire.recipe(), e10::kMaxNameBytes)));
  reading.recipe = wire.recipe();
  if (wire.has_score() && !std::isnan(wire.score())) {
    if (wire.score() < 0 || wire.score() > 100) {
      return Invalid(absl::StrCat("score: ", wire.score(), " is not from 0 to 100"));
    }
    reading.score = wire.score();
  }
  if (wire.sensors().size() > health::kMaxSensors) {
    return Invalid(absl::StrCat("sensors: has ", wire.sensors().size(), " entries; the limit is ",
                                health::kMaxSensors));
  }
  for (const auto& [name, value] : wire.sensors()) {
    if (name.empty()) return Invalid("sensors: a sensor needs a name");
    RETURN_IF_ERROR(At("sensors: a name", CheckText(name, e10::kMaxNameBytes)));
    if (health::IsUsable(value)) reading.sensors.emplace_back(name, value);
  }
  absl::c_sort(reading.sensors);
  if (reading.score || !reading.sensors.empty()) return absl::OkStatus();
  return Invalid("sensors: the reading has no finite value and no score");
}

absl::Status ReadFields(const v1::WipLevel& wire, storage::WipLevel& level) {
  level.tool_set = std::string(absl::StripAsciiWhitespace(wire.tool_set()));
  if (level.tool_set.empty()) return Invalid("tool_set: a name is required");
  RETURN_IF_ERROR(At("tool_set", CheckText(level.tool_set, e10::kMaxNameBytes)));
  RETURN_IF_ERROR(ReadInstant(wire, level.time));
  level.wip = wire.wip();
  return wire.has_wip() && level.wip >= 0 ? absl::OkStatus() : Invalid("wip: give 0 or more");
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

std::optional<Objection> ReadItem(const v1::Event& wire, e10::Event& event) {
  e10::Notes notes;
  if (auto objection = ObjectTo(ReadFields(wire, event, notes))) return objection;
  if (wire.state().empty()) return std::nullopt;

  e10::StateReport& report = event.state.emplace();
  report.fallback = wire.fallback();
  report.notes = std::move(notes);
  report.release = absl::StripAsciiWhitespace(wire.state()) == kReleaseRequest;
  if (!report.release) {
    const std::optional<e10::StateCode> code = e10::ParseState(wire.state());
    if (!code) return Objection{Refusal::CODE_UNKNOWN_STATE, UnknownState("state", wire.state())};
    report.code = *code;
    // The notes explain the hold, not what the tool does after its release.
    if (event.automation && e10::Holds(*code)) event.automation->notes = {};
  }
  if (!wire.attempted().empty()) {
    const std::optional<e10::StateCode> code = e10::ParseState(wire.attempted());
    if (!code) {
      return Objection{Refusal::CODE_UNKNOWN_STATE, UnknownState("attempted", wire.attempted())};
    }
    report.attempted = code->basic;
  }
  return std::nullopt;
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
  return ObjectTo(ReadFields(wire, reading));
}

std::optional<Objection> Admit(const storage::EntityReading& reading,
                               std::optional<e10::EntityId> entity, const e10::Catalog& catalog,
                               Micros now, Micros future_margin) {
  if (auto objection = AdmitTime(reading.reading.time, now, future_margin)) return objection;
  return AdmitEntity(reading.entity, entity, catalog);
}

std::optional<Objection> ReadItem(const v1::WipLevel& wire, storage::WipLevel& level) {
  return ObjectTo(ReadFields(wire, level));
}

std::optional<Objection> Admit(const storage::WipLevel& level, const e10::NameMap<bool>& tool_sets,
                               Micros now, Micros future_margin) {
  if (auto objection = AdmitTime(level.time, now, future_margin)) return objection;
  if (tool_sets.contains(level.tool_set)) return std::nullopt;
  return Objection{Refusal::CODE_UNKNOWN_ENTITY,
                   absl::StrCat("tool_set: no tool of the plant is in ", Quote(level.tool_set))};
}

std::string UnknownState(absl::string_view field, absl::string_view word) {
  return absl::StrCat(field, ": unknown state ", Quote(word),
                      "; use PRD, SBY, ENG, SDT, UDT, NST or an ARAMS code such as 5300");
}

}  // namespace fabtrack::server
