#include "server/wire/items.h"

#include <cmath>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "core/base/text.h"
#include "core/e10/reported_state.h"
#include "server/wire/common.h"

namespace fabtrack::server {
namespace {

constexpr absl::string_view kReleaseRequest = "0000";

// The task types of SEMI E116.
constexpr int kProcessTask = 2;
constexpr int kSupportTask = 3;
constexpr int kMaintenanceTask = 4;

// Equipment interfaces often pad names to a fixed width.
std::string Unpadded(absl::string_view name) {
  return std::string(absl::StripAsciiWhitespace(name));
}

// 0 for a timestamp that is not valid.
Micros InstantOf(const google::protobuf::Timestamp& time) { return FromWire(time).value_or(0); }

e10::Notes NotesOf(const v1::Event& wire) {
  if (wire.reason().empty() && wire.pm_class().empty() && wire.labels().empty()) return {};
  return e10::Notes({wire.reason(), wire.pm_class(), {wire.labels().begin(), wire.labels().end()}});
}

e10::Activity ActivityOf(const v1::Automation& automation) {
  using enum e10::Activity;
  const int task = automation.task_type();
  switch (automation.state()) {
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

void NotesToWire(const e10::Notes& notes, v1::Event& wire) {
  if (!notes->reason.empty()) wire.set_reason(notes->reason);
  if (!notes->pm_class.empty()) wire.set_pm_class(notes->pm_class);
  wire.mutable_labels()->insert(notes->labels.begin(), notes->labels.end());
}

void ActivityToWire(e10::Activity activity, v1::Automation& wire) {
  using enum e10::Activity;
  if (activity == kWorking || activity == kMaintaining) {
    wire.set_state(v1::Automation::STATE_E116_BUSY);
    wire.set_task_type(activity == kWorking ? kProcessTask : kMaintenanceTask);
  } else {
    wire.set_state(activity == kBlocked ? v1::Automation::STATE_E116_BLOCKED
                                        : v1::Automation::STATE_E116_IDLE);
  }
}

void StateToWire(const e10::StateReport& state, v1::Event& wire) {
  wire.set_state(state.release          ? std::string(kReleaseRequest)
                 : state.code.tracked() ? e10::ToString(state.code)
                                        : "UNTRACKED");
  if (state.fallback) wire.set_fallback(true);
  if (state.attempted != e10::BasicState::kUntracked) {
    wire.set_attempted(std::string(e10::Abbreviation(state.attempted)));
  }
  NotesToWire(state.notes, wire);
}

void AutomationToWire(const e10::AutomationReport& report, v1::Event& wire) {
  if (report.activity == e10::Activity::kOwnState) {
    StateToWire({.code = report.code, .attempted = report.attempted, .notes = report.notes}, wire);
    wire.set_own_state(true);
  } else {
    ActivityToWire(report.activity, *wire.mutable_automation());
    NotesToWire(report.notes, wire);
  }
}

}  // namespace

void ReportToWire(const e10::Input& report, v1::Event& wire) {
  *wire.mutable_time() = ToTimestamp(report.time);
  if (e10::IsHeartbeat(report)) {
    wire.set_heartbeat(true);
  } else if (const auto* cycles = std::get_if<e10::CycleReport>(&report.what)) {
    wire.set_cycles(cycles->count);
    if (!cycles->unit.empty()) wire.set_unit(cycles->unit);
  } else if (const auto* automation = std::get_if<e10::AutomationReport>(&report.what)) {
    AutomationToWire(*automation, wire);
  } else if (const auto* state = std::get_if<e10::StateReport>(&report.what)) {
    StateToWire(*state, wire);
  }
}

void ReadingToWire(const health::Reading& reading, v1::Reading& wire) {
  *wire.mutable_time() = ToTimestamp(reading.time);
  for (const auto& [name, value] : reading.sensors) (*wire.mutable_sensors())[name] = value;
  if (!reading.recipe.empty()) wire.set_recipe(reading.recipe);
  if (reading.score) wire.set_score(*reading.score);
}

std::optional<Objection> ConvertItem(const v1::Event& wire, e10::Event& event) {
  event.entity = Unpadded(wire.entity());
  event.time = InstantOf(wire.time());
  event.heartbeat = wire.heartbeat();
  e10::Notes notes = NotesOf(wire);
  if (wire.has_cycles()) event.cycles = {wire.cycles(), wire.unit()};
  if (wire.has_automation()) event.automation = {ActivityOf(wire.automation()), notes};
  if (wire.state().empty()) return std::nullopt;

  e10::StateReport& report = event.state.emplace();
  report.fallback = wire.fallback();
  report.notes = std::move(notes);
  report.release = absl::StripAsciiWhitespace(wire.state()) == kReleaseRequest;
  if (!report.release) {
    const std::optional<e10::StateCode> code = e10::ParseState(wire.state());
    if (!code)
      return Objection{v1::Refusal::CODE_UNKNOWN_STATE, UnknownState("state", wire.state())};
    report.code = *code;
    // The notes explain the hold, not what the tool does after its release.
    if (event.automation && e10::Holds(*code)) event.automation->notes = {};
  }
  if (!wire.attempted().empty()) {
    const std::optional<e10::StateCode> code = e10::ParseState(wire.attempted());
    if (!code) {
      return Objection{v1::Refusal::CODE_UNKNOWN_STATE,
                       UnknownState("attempted", wire.attempted())};
    }
    report.attempted = code->basic;
  }
  if (wire.own_state()) {
    if (report.release) {
      return Objection{v1::Refusal::CODE_INVALID,
                       "own_state: only a host can send the request 0000; send the tool's state"};
    }
    event.automation = {e10::Activity::kOwnState, report.notes, report.code, report.attempted};
    event.state.reset();
  }
  return std::nullopt;
}

std::optional<Objection> ConvertItem(const v1::Reading& wire, storage::EntityReading& item) {
  item = {Unpadded(wire.entity()), {.time = InstantOf(wire.time()), .recipe = wire.recipe()}};
  if (wire.has_score() && !std::isnan(wire.score())) item.reading.score = wire.score();
  for (const auto& [name, value] : wire.sensors()) {
    if (health::IsUsable(value)) item.reading.sensors.emplace_back(name, value);
  }
  absl::c_sort(item.reading.sensors);
  return std::nullopt;
}

std::optional<Objection> ConvertItem(const v1::WipLevel& wire, storage::WipLevel& level) {
  level = {Unpadded(wire.tool_set()), InstantOf(wire.time()), wire.wip()};
  return std::nullopt;
}

std::string UnknownState(absl::string_view field, absl::string_view word) {
  return absl::StrCat(field, ": unknown state ", Quote(word),
                      "; use PRD, SBY, ENG, SDT, UDT, NST or an ARAMS code such as 5300");
}

}  // namespace fabtrack::server
