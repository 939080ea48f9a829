#include "server/wire/plant.h"

#include <utility>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/time/time.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/e10/names.h"
#include "proto/support/enum_table.h"
#include "server/wire/common.h"

namespace fabtrack::server {
namespace {

constexpr auto kModuleKinds = MakeEnumTable<e10::ModuleKind, v1::Module::Kind>({
    {e10::ModuleKind::kProcessing, v1::Module::KIND_PROCESSING},
    {e10::ModuleKind::kSupport, v1::Module::KIND_SUPPORT},
    {e10::ModuleKind::kMainframe, v1::Module::KIND_MAINFRAME},
});

// Each day with its bit in e10::Shift::weekdays.
constexpr auto kDays = MakeEnumTable<unsigned, v1::Shift::Day>({
    {1U << 0U, v1::Shift::DAY_MON},
    {1U << 1U, v1::Shift::DAY_TUE},
    {1U << 2U, v1::Shift::DAY_WED},
    {1U << 3U, v1::Shift::DAY_THU},
    {1U << 4U, v1::Shift::DAY_FRI},
    {1U << 5U, v1::Shift::DAY_SAT},
    {1U << 6U, v1::Shift::DAY_SUN},
});

constexpr int kMaxToolsPerPlant = 20'000;
constexpr int kMaxShifts = 100;

using Steps = std::vector<e10::ToolDefinition::Step>;

// Abseil would open any path that it is given as a zone, so only a zone's own form gets that far.
absl::Status CheckTimeZone(const std::string& name) {
  const auto allowed = [](char c) {
    return absl::ascii_isalnum(c) || absl::StrContains("/_+-", c);
  };
  absl::TimeZone zone;
  if (!name.empty() && name.size() <= e10::kMaxNameBytes && absl::ascii_isupper(name.front()) &&
      absl::c_all_of(name, allowed) && absl::LoadTimeZone(name, &zone)) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(
      absl::StrCat("unknown zone ", Quote(name), "; give an IANA name such as Asia/Taipei"));
}

template <typename Message>
absl::Status ReadEffectiveFrom(const Message& message, std::optional<Micros>& from) {
  if (!message.has_effective_from()) return absl::OkStatus();
  const absl::StatusOr<Micros> time = FromWire(message.effective_from());
  if (time.ok()) from = *time;
  return At("effective_from", time.status());
}

Steps ReadSteps(const Repeated<v1::Step>& wire) {
  Steps steps;
  for (const v1::Step& step : wire)
    steps.emplace_back(step.modules().begin(), step.modules().end());
  return steps;
}

void WriteSteps(const Steps& steps, Repeated<v1::Step>& wire) {
  for (const auto& step : steps) wire.Add()->mutable_modules()->Add(step.begin(), step.end());
}

absl::StatusOr<e10::Shift> ReadShift(const v1::Shift& wire,
                                     const std::vector<e10::Shift>& earlier) {
  RETURN_IF_ERROR(At("name", e10::CheckName(wire.name())));
  absl::CivilMinute start;
  if (!absl::ParseCivilTime("1970-01-01T" + wire.start(), &start)) {
    return absl::InvalidArgumentError(
        absl::StrCat("start: ", Quote(wire.start()), " is not a time from 00:00 to 23:59"));
  }
  e10::Shift shift = {wire.name(), static_cast<int>(start - absl::CivilMinute(1970))};
  if (!wire.days().empty()) shift.weekdays = 0;
  for (const int day : wire.days()) {
    const std::optional<unsigned> bit = kDays.FromWire(day);
    if (!bit) return absl::InvalidArgumentError("days: give days from mon to sun");
    shift.weekdays |= *bit;
  }
  for (const e10::Shift& other : earlier) {
    if (other.start_minute == shift.start_minute && (other.weekdays & shift.weekdays) != 0) {
      return absl::InvalidArgumentError(
          absl::StrCat("start: shift ", Quote(other.name), " starts then too, on the same day"));
    }
  }
  return shift;
}

absl::StatusOr<std::vector<e10::Shift>> ReadShifts(const Repeated<v1::Shift>& wire) {
  if (wire.size() > kMaxShifts) {
    return absl::InvalidArgumentError(
        absl::StrCat("shifts: has ", wire.size(), " entries; the limit is ", kMaxShifts));
  }
  std::vector<e10::Shift> shifts;
  for (const v1::Shift& each : wire) {
    absl::StatusOr<e10::Shift> shift = ReadShift(each, shifts);
    if (!shift.ok()) {
      return absl::InvalidArgumentError(
          absl::StrCat("shifts[", shifts.size(), "].", shift.status().message()));
    }
    shifts.push_back(*std::move(shift));
  }
  return shifts;
}

absl::Status ReadTool(const v1::Tool& wire, RequestedPlant::Tool& tool) {
  RETURN_IF_ERROR(ReadEffectiveFrom(wire, tool.effective_from));
  ASSIGN_OR_RETURN(tool.definition, FromWire(wire));
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<e10::ToolDefinition> FromWire(const v1::Tool& tool) {
  e10::ToolDefinition definition = {
      .name = tool.name(), .tool_set = tool.tool_set(), .key_group = ReadSteps(tool.key_group())};
  for (const v1::Module& module : tool.modules()) {
    const auto kind = kModuleKinds.FromWire(module.kind(), e10::ModuleKind::kProcessing);
    if (!kind) {
      return absl::InvalidArgumentError(
          absl::StrCat("modules[", definition.modules.size(), "].kind: unknown kind"));
    }
    definition.modules.push_back({module.name(), *kind});
  }
  for (const v1::ProcessSet& set : tool.process_sets()) {
    definition.process_sets.push_back({set.name(), ReadSteps(set.steps())});
  }
  RETURN_IF_ERROR(e10::Validate(definition));
  return definition;
}

absl::StatusOr<RequestedPlant> FromWire(const v1::Plant& plant) {
  RequestedPlant requested;
  if (plant.has_timezone()) {
    RETURN_IF_ERROR(At("timezone", CheckTimeZone(plant.timezone())));
    requested.timezone = plant.timezone();
  }
  if (plant.has_strict_names()) requested.strict_names = plant.strict_names();
  if (plant.has_silence_after()) {
    const int64_t seconds = plant.silence_after().seconds();
    RETURN_IF_ERROR(Demand(seconds >= 60 && seconds <= 36'525 * (kDay / kSecond), "silence_after",
                           "give a time from a minute to 100 years"));
    requested.silence_after = seconds * kSecond;
  }
  ASSIGN_OR_RETURN(requested.shifts, ReadShifts(plant.shifts()));
  std::optional<Micros> effective_from;
  RETURN_IF_ERROR(ReadEffectiveFrom(plant, effective_from));
  if (plant.tools_size() > kMaxToolsPerPlant) {
    return absl::InvalidArgumentError(absl::StrCat("tools: has ", plant.tools_size(),
                                                   " entries; the limit is ", kMaxToolsPerPlant));
  }

  e10::NameMap<int> places;
  for (int i = 0; i < plant.tools_size(); ++i) {
    RequestedPlant::Tool tool = {effective_from};
    if (const absl::Status status = ReadTool(plant.tools(i), tool); !status.ok()) {
      return absl::InvalidArgumentError(absl::StrCat("tools[", i, "].", status.message()));
    }
    if (const auto [first, is_new] = places.emplace(tool.definition.name, i); !is_new) {
      return absl::InvalidArgumentError(
          absl::StrCat("tools[", i, "].name: ", Quote(tool.definition.name), " repeats tools[",
                       first->second, "].name; names must differ by more than case"));
    }
    requested.tools.push_back(std::move(tool));
  }
  return requested;
}

void ToWire(const e10::ToolDefinition& definition, Micros effective_from, v1::Tool& tool) {
  tool.set_name(definition.name);
  tool.set_tool_set(definition.tool_set);
  for (const auto& module : definition.modules) {
    v1::Module& wire = *tool.add_modules();
    wire.set_name(module.name);
    wire.set_kind(kModuleKinds.ToWire(module.kind));
  }
  WriteSteps(definition.key_group, *tool.mutable_key_group());
  for (const auto& set : definition.process_sets) {
    v1::ProcessSet& wire = *tool.add_process_sets();
    wire.set_name(set.name);
    WriteSteps(set.steps, *wire.mutable_steps());
  }
  if (effective_from != kBeginningOfTime) {
    *tool.mutable_effective_from() = ToTimestamp(effective_from);
  }
}

void ToWire(const e10::Shift& shift, v1::Shift& wire) {
  wire.set_name(shift.name);
  wire.set_start(absl::StrFormat("%02d:%02d", shift.start_minute / 60, shift.start_minute % 60));
  if (shift.weekdays == e10::kEveryDay) return;
  for (const auto& [bit, day] : kDays.rows) {
    if ((shift.weekdays & bit) != 0) wire.add_days(day);
  }
}

}  // namespace fabtrack::server
