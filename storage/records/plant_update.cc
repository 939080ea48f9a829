#include "storage/records/plant_update.h"

#include "storage/records/field_reader.h"
#include "storage/records/journal.pb.h"
#include "storage/records/value_codec.h"

namespace fabtrack::storage {
namespace {

using Steps = std::vector<e10::ToolDefinition::Step>;
using StoredSteps = google::protobuf::RepeatedPtrField<journal::Tool::Step>;

constexpr auto kModuleKinds = MakeEnumTable<e10::ModuleKind, journal::Tool::ModuleKind>({
    {e10::ModuleKind::kProcessing, journal::Tool::MODULE_KIND_PROCESSING},
    {e10::ModuleKind::kSupport, journal::Tool::MODULE_KIND_SUPPORT},
    {e10::ModuleKind::kMainframe, journal::Tool::MODULE_KIND_MAINFRAME},
});

void StoreSteps(const Steps& steps, StoredSteps& messages) {
  for (const auto& step : steps) messages.Add()->mutable_modules()->Add(step.begin(), step.end());
}

Steps LoadSteps(const StoredSteps& messages) {
  Steps steps;
  for (const journal::Tool::Step& step : messages) steps.push_back(TextsOf(step.modules()));
  return steps;
}

void StoreTool(const PlantUpdate::Tool& tool, journal::Tool& message) {
  const e10::ToolDefinition& definition = tool.definition;
  message.set_effective_from_us(tool.effective_from);
  message.set_name(definition.name);
  message.set_tool_set(definition.tool_set);
  for (const auto& module : definition.modules) {
    journal::Tool::Module& added = *message.add_modules();
    added.set_name(module.name);
    added.set_kind(kModuleKinds.ToWire(module.kind));
  }
  StoreSteps(definition.key_group, *message.mutable_key_group());
  for (const auto& set : definition.process_sets) {
    journal::Tool::ProcessSet& added = *message.add_process_sets();
    added.set_name(set.name);
    StoreSteps(set.steps, *added.mutable_steps());
  }
}

PlantUpdate::Tool LoadTool(FieldReader& in, const journal::Tool& message) {
  e10::ToolDefinition definition = {.name = message.name(),
                                    .tool_set = message.tool_set(),
                                    .key_group = LoadSteps(message.key_group())};
  for (const journal::Tool::Module& module : message.modules()) {
    definition.modules.push_back({module.name(), in.Enum(kModuleKinds, module.kind())});
  }
  for (const journal::Tool::ProcessSet& set : message.process_sets()) {
    definition.process_sets.push_back({set.name(), LoadSteps(set.steps())});
  }
  in.Require(IsMappable(definition));
  return {in.Time(message.effective_from_us()), std::move(definition)};
}

}  // namespace

std::string EncodeContent(const PlantUpdate& update) {
  journal::PlantUpdate message;
  if (update.timezone) message.set_timezone(*update.timezone);
  if (update.strict_names) message.set_strict_names(*update.strict_names);
  if (update.silence_after) message.set_silence_after_us(*update.silence_after);
  for (const e10::Shift& shift : update.shifts) {
    journal::PlantUpdate::Shift& added = *message.add_shifts();
    added.set_name(shift.name);
    added.set_start_minute(shift.start_minute);
    added.set_weekdays(shift.weekdays);
  }
  for (const PlantUpdate::Tool& tool : update.tools) StoreTool(tool, *message.add_tools());
  return message.SerializeAsString();
}

absl::Status DecodeContent(absl::string_view bytes, PlantUpdate& update) {
  FieldReader in;
  const auto message = in.Parse<journal::PlantUpdate>(bytes);
  if (message.has_timezone()) update.timezone = message.timezone();
  if (message.has_strict_names()) update.strict_names = message.strict_names();
  if (message.has_silence_after_us()) update.silence_after = in.Time(message.silence_after_us());
  for (const journal::PlantUpdate::Shift& shift : message.shifts()) {
    in.Require(shift.start_minute() < e10::kMinutesPerDay && shift.weekdays() > 0 &&
               shift.weekdays() <= e10::kEveryDay);
    update.shifts.push_back({shift.name(), static_cast<int>(shift.start_minute()),
                             static_cast<uint8_t>(shift.weekdays())});
  }
  for (const journal::Tool& tool : message.tools()) update.tools.push_back(LoadTool(in, tool));
  return in.status();
}

}  // namespace fabtrack::storage
