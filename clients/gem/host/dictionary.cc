#include "clients/gem/host/dictionary.h"

#include <cstdint>
#include <optional>
#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "clients/gem/host/tool_text.h"
#include "core/base/counted.h"
#include "core/base/text.h"

namespace fabtrack::gem {
namespace {

using IdsByName = google::protobuf::Map<std::string, std::string>;

void AddIfName(const Id& id, std::set<Id>& names) {
  int64_t number = 0;
  if (!id.empty() && !absl::SimpleAtoi(id, &number)) names.insert(id);
}

const Id& LookUp(const IdsByName& ids, const Id& name) {
  const auto found = ids.find(name);
  return found == ids.end() ? name : found->second;
}

}  // namespace

Dictionary::Dictionary(const ToolConfig& config, const std::string& saved, ToolLog& log,
                       std::function<void()> changed)
    : config_(&config), log_(&log), changed_(std::move(changed)) {
  AddIfName(config.clock, variable_names_);
  for (const StateRule& rule : config.states) {
    AddIfName(rule.variable, variable_names_);
    AddIfName(rule.task_type, variable_names_);
  }
  for (const ReadingRule& rule : config.readings) {
    for (const auto& [sensor, variable] : rule.sensors) AddIfName(variable, variable_names_);
  }
  for (const Id& event : EventsOf(config)) AddIfName(event, event_names_);
  for (const AlarmRule& rule : config.alarms) {
    for (const Id& id : rule.ids) AddIfName(id, alarm_names_);
  }
  if (!kept_.ParseFromString(saved)) kept_.Clear();
}

const Id& Dictionary::Variable(const Id& name) const { return LookUp(kept_.variables(), name); }
const Id& Dictionary::Event(const Id& name) const { return LookUp(kept_.events(), name); }
const Id& Dictionary::Alarm(const Id& name) const { return LookUp(kept_.alarms(), name); }

void Dictionary::LearnNames(const secs::Message& message) {
  bool has_changed = false;
  // In each kind of list, the name follows the ID.
  const auto learn = [&](const secs::Item& entry, size_t id_index, const std::set<Id>& wanted,
                         IdsByName& ids) {
    if (wanted.empty()) return;
    const std::string name = TextOf(entry[id_index + 1], config_->encoding);
    const std::optional<Id> id = KeyOf(entry[id_index], config_->encoding);
    if (!id || !wanted.contains(name) || LookUp(ids, name) == *id) return;
    ids[name] = *id;
    has_changed = true;
  };
  if (message.Is(5, 1)) learn(message.item(), 1, alarm_names_, *kept_.mutable_alarms());
  for (const secs::Item& entry : message.item().children()) {
    if (message.Is(1, 12) || message.Is(1, 22)) {
      learn(entry, 0, variable_names_, *kept_.mutable_variables());
    }
    if (message.Is(1, 24)) learn(entry, 0, event_names_, *kept_.mutable_events());
    if (message.Is(5, 6)) learn(entry, 1, alarm_names_, *kept_.mutable_alarms());
  }
  if (has_changed) changed_();
}

void Dictionary::LearnReports(const secs::Item& definitions) {
  auto& layouts = *kept_.mutable_reports();
  if (definitions[1].empty()) layouts.clear();
  size_t count = 0;
  for (const auto& layout : layouts) count += layout.second.variables().size();
  for (const secs::Item& definition : definitions[1].children()) {
    const Id id = KeyOf(definition[0], config_->encoding).value_or("");
    if (const auto old = layouts.find(id); old != layouts.end()) {
      count -= old->second.variables().size();
      layouts.erase(old);
    }
    const std::vector<secs::Item>& variables = definition[1].children();
    if (count + variables.size() > kMaxLearnedVariables) {
      log_->Warn(absl::StrCat("the host's reports have over ", kMaxLearnedVariables,
                              " variables, so further ones are not read"));
      continue;
    }
    count += variables.size();
    for (const secs::Item& variable : variables) {
      layouts[id].add_variables(KeyOf(variable, config_->encoding).value_or(""));
    }
  }
  kept_.set_is_confirmed(false);
  changed_();
}

Reports Dictionary::reports() const {
  Reports known;
  for (const auto& entry : kept_.reports()) {
    Report& report = known[entry.first];
    report.event = entry.second.event();
    report.variables.assign(entry.second.variables().begin(), entry.second.variables().end());
  }
  return known;
}

void Dictionary::SetReports(const Reports& reports) {
  kept_.clear_reports();
  kept_.set_is_confirmed(false);
  for (const auto& [id, report] : reports) {
    kept::Layout& layout = (*kept_.mutable_reports())[id];
    layout.set_event(report.event);
    for (const Id& variable : report.variables) layout.add_variables(variable);
  }
  changed_();
}

void Dictionary::SetConfirmed(bool is_confirmed) {
  if (kept_.is_confirmed() == is_confirmed) return;
  kept_.set_is_confirmed(is_confirmed);
  changed_();
}

Values Dictionary::ReadValues(const secs::Item& list) const {
  Values values;
  for (const secs::Item& report : list.children()) {
    const auto layout = kept_.reports().find(KeyOf(report[0], config_->encoding).value_or(""));
    if (layout == kept_.reports().end()) continue;
    const auto& variables = layout->second.variables();
    const std::vector<secs::Item>& items = report[1].children();
    if (std::ssize(items) != variables.size()) {
      log_->Warn(absl::StrCat("report ", Quote(layout->first), " has ",
                              Counted(std::ssize(items), "value"), " but was defined with ",
                              variables.size(), ", so it is not read"));
      continue;
    }
    for (int i = 0; i < variables.size(); ++i) {
      // An empty item is how a tool says that it has no value.
      if (!items[i].empty()) values[variables[i]] = &items[i];
    }
  }
  return values;
}

}  // namespace fabtrack::gem
