#include "clients/gem/host/mapper.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "clients/gem/config/state_word.h"
#include "clients/gem/host/tool_clock.h"
#include "clients/gem/host/tool_text.h"
#include "clients/gem/secs/sml.h"
#include "core/base/text.h"
#include "import/automation.h"
#include "import/state_parser.h"
#include "proto/support/timestamp.h"

namespace fabtrack::gem {
namespace {

// Of an entity that has only alarms, no more can be known than that it is up.
constexpr char kUpWord[] = "SBY";

// Many tools send their measurements as text.
std::optional<double> SensorValue(const secs::Item& item) {
  double number = item.AsNumber().value_or(NAN);
  if (const std::optional<absl::string_view> text = item.AsText()) {
    if (!absl::SimpleAtod(*text, &number)) return std::nullopt;
  }
  if (!std::isfinite(number)) return std::nullopt;
  return number;
}

bool IsDoubtful(const kept::Alarm& alarm) { return alarm.is_doubtful(); }

// Returns whether there were any.
template <typename Predicate>
bool EraseAlarms(kept::Entity& entity, Predicate is_erased) {
  auto& alarms = *entity.mutable_alarms();
  const auto rest = std::remove_if(alarms.begin(), alarms.end(), is_erased);
  const bool has_any = rest != alarms.end();
  alarms.erase(rest, alarms.end());
  return has_any;
}

bool IsBusyWithNoTask(const std::string& word) {
  const std::optional<v1::Automation> automation = importing::ParseAutomation(word);
  return automation && automation->state() == v1::Automation::STATE_E116_BUSY &&
         !automation->has_task_type();
}

}  // namespace

Mapper::Mapper(const ToolConfig& config, const Dictionary& dictionary, ToolLog& log, Micros time,
               kept::Memory& memory, v1::Batch& items)
    : config_(&config),
      dictionary_(&dictionary),
      log_(&log),
      time_(time),
      memory_(&memory),
      items_(&items) {}

bool Mapper::MapEvent(const Id& event, const Values& values) {
  bool is_complete = true;
  for (const StateRule& rule : config_->states) {
    if (dictionary_->Event(rule.event) != event) continue;
    const std::optional<std::string> word = ReadWord(rule, values);
    if (!word) is_complete = false;
    // The event says that the state has changed, so the old one must not go on.
    MapState(rule, word.value_or(kUntrackedWord));
  }
  for (const CycleRule& rule : config_->cycles) {
    if (dictionary_->Event(rule.event) == event) MapCycle(rule);
  }
  for (const ReadingRule& rule : config_->readings) {
    if (dictionary_->Event(rule.event) == event && !MapReading(rule, values)) is_complete = false;
  }
  return is_complete;
}

void Mapper::MapAlarm(const AlarmChange& alarm) {
  for (const AlarmRule& rule : config_->alarms) {
    if (!Lists(rule, alarm.id)) continue;
    const State before = StateOf(rule.entity);
    auto& alarms = *EntityNamed(rule.entity).mutable_alarms();
    const auto found =
        absl::c_find_if(alarms, [&](const kept::Alarm& held) { return held.id() == alarm.id; });
    const bool was_set = found != alarms.end();
    const bool was_doubtful = was_set && found->is_doubtful();
    if (alarm.is_set && was_set) {
      found->set_is_doubtful(false);
      found->set_is_unconfirmed(false);
    } else if (alarm.is_set) {
      kept::Alarm& added = *alarms.Add();
      added.set_id(alarm.id);
      added.set_text(alarm.text.empty() ? absl::StrCat("alarm ", alarm.id) : alarm.text);
    } else if (was_set) {
      alarms.erase(found);
    }
    // The daemon was told UNTRACKED when the alarm became doubtful.
    if (was_doubtful || StateOf(rule.entity) != before) Announce(rule.entity);
  }
}

void Mapper::MapPresentStates(const Values& values, bool is_dated) {
  std::map<std::string, State> before;
  for (const StateRule& rule : config_->states) {
    if (rule.source == StateRule::Source::kFixed) continue;
    const std::optional<std::string> word = ReadWord(rule, values);
    if (!word || importing::IsSkip(*word)) continue;
    before.try_emplace(rule.entity, StateOf(rule.entity));
    kept::Entity& entity = EntityNamed(rule.entity);
    // If the variable is as it was, a later event with a fixed state still holds.
    std::string& last = (*entity.mutable_variable_states())[rule.variable];
    if (std::exchange(last, *word) != *word) entity.set_own_state(*word);
  }
  for (const auto& [name, state] : before) {
    if (StateOf(name) == state) continue;
    Announce(name);
    kept::Entity& entity = EntityNamed(name);
    entity.set_is_dated_answer(is_dated && entity.state_time() == time_);
  }
  for (const AlarmRule& rule : config_->alarms) {
    kept::Entity& entity = EntityNamed(rule.entity);
    if (HasStateRule(rule.entity) || !entity.own_state().empty()) continue;
    entity.set_own_state(kUpWord);
    if (entity.alarms().empty()) Announce(rule.entity);
  }
}

void Mapper::DropDoubtfulAlarms() {
  for (const std::string& name : EntitiesWithStates()) {
    kept::Entity& entity = EntityNamed(name);
    if (!EraseAlarms(entity, IsDoubtful)) continue;
    if (!entity.alarms().empty() || !entity.own_state().empty()) Announce(name);
  }
}

void Mapper::DropUnconfigured() {
  const std::set<std::string> configured = EntitiesWithStates();
  for (auto& [name, entity] : *memory_->mutable_entities()) {
    if (entity.state_time() == 0) continue;
    if (!configured.contains(name)) {
      AddState(name, {.word = kUntrackedWord}, std::max(time_, entity.state_time() + 1));
      entity.clear_state_time();
      entity.clear_own_state();
      entity.clear_variable_states();
      entity.clear_alarms();
      continue;
    }
    const auto is_unlisted = [&](const kept::Alarm& alarm) {
      return absl::c_none_of(config_->alarms, [&](const AlarmRule& rule) {
        return rule.entity == name && Lists(rule, alarm.id());
      });
    };
    if (EraseAlarms(entity, is_unlisted) && !memory_->is_untracked()) Announce(name);
  }
}

void Mapper::MarkUntracked() {
  for (const std::string& name : EntitiesWithStates()) {
    kept::Entity& entity = EntityNamed(name);
    entity.clear_own_state();
    entity.clear_variable_states();
    for (kept::Alarm& alarm : *entity.mutable_alarms()) alarm.set_is_doubtful(true);
    if (entity.state_time() == 0) continue;
    entity.set_state_time(std::max(time_, entity.state_time() + 1));
    entity.set_is_dated_answer(false);
    AddState(name, {.word = kUntrackedWord}, entity.state_time());
  }
}

kept::Entity& Mapper::EntityNamed(const std::string& name) {
  return (*memory_->mutable_entities())[name];
}

const secs::Item* Mapper::Find(const Values& values, const Id& variable) const {
  const auto found = values.find(dictionary_->Variable(variable));
  return found == values.end() ? nullptr : found->second;
}

std::optional<std::string> Mapper::ReadWord(const StateRule& rule, const Values& values) {
  if (rule.source == StateRule::Source::kFixed) return rule.state;
  const secs::Item* value = Find(values, rule.variable);
  if (value == nullptr) return std::nullopt;
  const std::string key = KeyOf(*value, config_->encoding).value_or("");
  const auto meaning = rule.values.find(key);
  if (meaning == rule.values.end()) {
    const bool is_code = rule.source == StateRule::Source::kArams && NamesState(key);
    return is_code ? key : UnknownValue(rule, rule.variable, *value);
  }
  if (rule.task_type.empty() || !IsBusyWithNoTask(meaning->second)) return meaning->second;

  const secs::Item* task = Find(values, rule.task_type);
  if (task == nullptr) return std::nullopt;
  const std::optional<int> type =
      importing::ParseTaskType(KeyOf(*task, config_->encoding).value_or(""));
  return type ? absl::StrCat("E116 BUSY ", *type) : UnknownValue(rule, rule.task_type, *task);
}

std::string Mapper::UnknownValue(const StateRule& rule, const Id& variable,
                                 const secs::Item& value) {
  log_->Warn(absl::StrCat("variable ", Quote(variable), " is ", secs::ToSml(value, 80),
                          ", which has no meaning in the configuration, so ", rule.entity,
                          " is untracked until its next state; see `values`"));
  return kUntrackedWord;
}

void Mapper::MapState(const StateRule& rule, const std::string& word) {
  if (importing::IsSkip(word)) return;
  kept::Entity& entity = EntityNamed(rule.entity);
  const Micros lateness = entity.state_time() - time_;
  if (lateness > kClockNoise || (lateness > 0 && entity.is_dated_answer())) {
    AddState(rule.entity, {.word = word}, time_);
    // It was on its way while the tool gave a newer answer.
    if (lateness <= kClockNoise) return;
  }
  const State before = StateOf(rule.entity);
  EraseAlarms(entity, std::mem_fn(&kept::Alarm::is_unconfirmed));
  entity.set_own_state(word);
  if (!rule.variable.empty()) (*entity.mutable_variable_states())[rule.variable] = word;
  if (lateness > kClockNoise) {
    // The tool's clock may have been set back, and its latest word must still be the last.
    const State after = StateOf(rule.entity);
    if (after != before) Announce(rule.entity);
  } else if (absl::c_all_of(entity.alarms(), IsDoubtful)) {
    Announce(rule.entity);
  }
}

void Mapper::MapCycle(const CycleRule& rule) {
  kept::Entity& entity = EntityNamed(rule.entity);
  const Micros time = DistinctTime(entity.cycle_time());
  entity.set_cycle_time(std::max(time, entity.cycle_time()));
  v1::Event& event = *items_->add_events();
  event.set_entity(rule.entity);
  *event.mutable_time() = ToTimestamp(absl::FromUnixMicros(time));
  event.set_cycles(1);
}

bool Mapper::MapReading(const ReadingRule& rule, const Values& values) {
  bool is_complete = true;
  v1::Reading reading;
  for (const auto& [sensor, variable] : rule.sensors) {
    const secs::Item* item = Find(values, variable);
    if (item == nullptr) {
      is_complete = false;
    } else if (const std::optional<double> number = SensorValue(*item)) {
      (*reading.mutable_sensors())[sensor] = *number;
    } else {
      log_->Warn(absl::StrCat("variable ", Quote(variable), " is not one finite number, so ",
                              Quote(sensor), " is left out of a reading"));
    }
  }
  if (!reading.sensors().empty()) {
    kept::Entity& entity = EntityNamed(rule.entity);
    Micros& time = reading_times_[rule.entity];
    if (time == 0) time = DistinctTime(entity.reading_time());
    entity.set_reading_time(std::max(time, entity.reading_time()));
    reading.set_entity(rule.entity);
    *reading.mutable_time() = ToTimestamp(absl::FromUnixMicros(time));
    *items_->add_readings() = std::move(reading);
  }
  return is_complete;
}

Micros Mapper::DistinctTime(Micros last) {
  if (time_ > last) return time_;
  if (last - time_ <= kClockNoise) return last + 1;
  // The clock has gone back, perhaps to an instant that has been used. A tool's clock counts
  // centiseconds at best, and the first millisecond is left to the ties above.
  memory_->set_late_count(memory_->late_count() + 1);
  return time_ + 1'000 + (memory_->late_count() % 9'000);
}

bool Mapper::Lists(const AlarmRule& rule, const Id& alarm) const {
  return absl::c_any_of(rule.ids, [&](const Id& id) { return dictionary_->Alarm(id) == alarm; });
}

Mapper::State Mapper::StateOf(const std::string& name) {
  const kept::Entity& entity = EntityNamed(name);
  for (const AlarmRule& rule : config_->alarms) {
    if (rule.entity != name) continue;
    for (const kept::Alarm& alarm : entity.alarms()) {
      if (Lists(rule, alarm.id())) return {.word = rule.state, .reason = alarm.text()};
    }
  }
  if (!entity.own_state().empty()) return {.word = entity.own_state()};
  return {.word = HasStateRule(name) ? kUntrackedWord : kUpWord};
}

bool Mapper::HasStateRule(const std::string& name) const {
  return absl::c_any_of(config_->states,
                        [&](const StateRule& rule) { return rule.entity == name; });
}

std::set<std::string> Mapper::EntitiesWithStates() const {
  std::set<std::string> names;
  for (const StateRule& rule : config_->states) names.insert(rule.entity);
  for (const AlarmRule& rule : config_->alarms) names.insert(rule.entity);
  return names;
}

void Mapper::Announce(const std::string& name) {
  const State state = StateOf(name);
  kept::Entity& entity = EntityNamed(name);
  entity.set_state_time(std::max(time_, entity.state_time() + 1));
  entity.set_is_dated_answer(false);
  AddState(name, state, entity.state_time());
}

void Mapper::AddState(const std::string& name, const State& state, Micros time) {
  v1::Event& event = *items_->add_events();
  event.set_entity(name);
  *event.mutable_time() = ToTimestamp(absl::FromUnixMicros(time));
  SetOwnState(state.word, event);
  if (!state.reason.empty()) event.set_reason(state.reason);
}

}  // namespace fabtrack::gem
