#include "tests/property/wire.h"

#include <cmath>
#include <string>

#include "absl/strings/ascii.h"
#include "proto/support/timestamp.h"

namespace fabtrack::model {
namespace {

std::string AnyCase(std::string name, Random& random) {
  for (char& letter : name) {
    if (random.Percent(30)) letter = absl::ascii_toupper(letter);
  }
  return name;
}

std::string PartName(const std::string& entity, Random& random) {
  return AnyCase(entity.substr(entity.find('/') + 1), random);
}

void AddSteps(const Steps& steps, Random& random,
              google::protobuf::RepeatedPtrField<v1::Step>& wire) {
  for (const Names& modules : steps) {
    v1::Step& step = *wire.Add();
    for (const std::string& module : modules) step.add_modules(PartName(module, random));
  }
}

v1::Automation ToWire(Automation automation) {
  using Wire = v1::Automation;
  Wire wire;
  const auto busy_with = [&](int task_type) {
    wire.set_task_type(task_type);
    return Wire::STATE_E116_BUSY;
  };
  wire.set_state([&] {
    switch (automation) {
      case Automation::kIdle:
        return Wire::STATE_E116_IDLE;
      case Automation::kBlocked:
        return Wire::STATE_E116_BLOCKED;
      case Automation::kBusyWithNoTask:
        return Wire::STATE_E116_BUSY;
      case Automation::kBusyProcessing:
        return busy_with(2);
      case Automation::kBusySupporting:
        return busy_with(3);
      case Automation::kBusyMaintaining:
        return busy_with(4);
      case Automation::kSetup:
      case Automation::kSetupLoading:
        return Wire::STATE_GEM_SETUP;
      case Automation::kExecuting:
        return Wire::STATE_GEM_EXECUTING;
      default:
        return Wire::STATE_GEM_PAUSE;
    }
  }());
  if (automation == Automation::kSetupLoading) wire.set_loading(true);
  return wire;
}

int64_t HoursToMicros(double hours) { return std::llround(hours * 3.6e9); }

}  // namespace

google::protobuf::Timestamp ToWire(Micros time) { return ToTimestamp(absl::FromUnixMicros(time)); }

v1::Period ToWire(Period period) {
  v1::Period wire;
  *wire.mutable_from() = ToWire(period.from);
  if (period.to != kNever) *wire.mutable_to() = ToWire(period.to);
  return wire;
}

v1::Tool ToWire(const Definition& definition, Random& random) {
  v1::Tool tool;
  tool.set_name(AnyCase(definition.tool, random));
  if (definition.from != kAlways) *tool.mutable_effective_from() = ToWire(definition.from);
  for (const std::string& name : definition.modules) {
    v1::Module& module = *tool.add_modules();
    module.set_name(PartName(name, random));
    if (!definition.processing.contains(name)) {
      module.set_kind(name.ends_with('a') ? v1::Module::KIND_MAINFRAME : v1::Module::KIND_SUPPORT);
    }
  }
  AddSteps(definition.key_group, random, *tool.mutable_key_group());
  for (const auto& [name, steps] : definition.process_sets) {
    v1::ProcessSet& set = *tool.add_process_sets();
    set.set_name(PartName(name, random));
    AddSteps(steps, random, *set.mutable_steps());
  }
  return tool;
}

v1::Event ToWire(const Event& event, Random& random) {
  v1::Event wire;
  wire.set_entity(AnyCase(event.entity, random));
  *wire.mutable_time() = ToWire(event.time);
  wire.set_state(event.state);
  if (event.attempted != kUntracked)
    wire.set_attempted(std::string{event.attempted, '0', '0', '0'});
  wire.set_fallback(event.fallback);
  wire.set_reason(event.notes.reason);
  wire.set_pm_class(event.notes.pm_class);
  wire.mutable_labels()->insert(event.notes.labels.begin(), event.notes.labels.end());
  if (event.automation) *wire.mutable_automation() = ToWire(*event.automation);
  if (event.cycles) {
    wire.set_cycles(*event.cycles);
    wire.set_unit(event.unit);
  }
  return wire;
}

v1::Amendment ToWire(const Amendment& amendment, Random& random) {
  v1::Amendment wire;
  wire.set_entity(AnyCase(amendment.entity, random));
  *wire.mutable_period() = ToWire(amendment.period);
  wire.set_state(amendment.state);
  if (amendment.reason) wire.set_reason(*amendment.reason);
  wire.set_author("lin");
  wire.set_grounds("service report");
  return wire;
}

Micros FromWire(const google::protobuf::Timestamp& time) {
  return absl::ToUnixMicros(ToAbslTime(time));
}

Interval FromWire(const v1::StateInterval& interval) {
  Stay stay{.code = interval.code(),
            .notes = {.reason = interval.reason(), .pm_class = interval.pm_class()}};
  for (const auto& [key, value] : interval.labels()) stay.notes.labels[key] = value;
  for (const std::string& name : interval.cause()) stay.cause.insert(absl::AsciiStrToLower(name));
  return {{FromWire(interval.start()), interval.has_end() ? FromWire(interval.end()) : kNever},
          stay};
}

Quantities FromWire(const v1::Report& report) {
  Quantities quantities;
  const google::protobuf::Reflection& reflection = *v1::Quantities::GetReflection();
  for (int i = 0; i < v1::Quantities::descriptor()->field_count(); ++i) {
    const google::protobuf::FieldDescriptor* field = v1::Quantities::descriptor()->field(i);
    const int64_t value = field->name().ends_with("_hours")
                              ? HoursToMicros(reflection.GetDouble(report.quantities(), field))
                              : reflection.GetInt64(report.quantities(), field);
    if (value != 0) quantities[field->name()] = value;
  }
  for (const v1::SubstateHours& substate : report.substates()) {
    quantities[substate.code()] = HoursToMicros(substate.hours());
  }
  return quantities;
}

}  // namespace fabtrack::model
