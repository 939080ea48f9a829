#include "clients/gem/host/recorder.h"

#include <xxhash.h>

#include <algorithm>
#include <string>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "clients/cpp/heartbeat.h"
#include "clients/gem/host/tool_text.h"
#include "clients/gem/secs/codec.h"
#include "core/base/text.h"

namespace fabtrack::gem {
namespace {

constexpr char kDictionaryKey[] = "dictionary";

// Some tools put the event's ID in DATAID, so a few rises prove nothing.
constexpr int64_t kRisesOfACounter = 8;

uint64_t HashOf(const secs::Item& report) {
  std::string bytes;
  secs::AppendItem(report, bytes);
  return XXH3_64bits(bytes.data(), bytes.size());
}

}  // namespace

bool IsRecordable(const secs::Message& message) {
  const bool has_id = message.item()[1].AsKey().has_value();
  if (message.Is(6, 11)) return has_id;
  return message.Is(5, 1) && has_id && message.item()[0].AsInteger().has_value();
}

Recorder::Recorder(const SessionContext& context, const ToolConfig& config,
                   std::function<void(const absl::Status& why)> refused)
    : context_(context),
      config_(&config),
      refused_(std::move(refused)),
      log_(config.name, *context.clock),
      dictionary_(config, context.spool->Kept(config.name)[kDictionaryKey], log_,
                  [this] { queue_.Keep(kDictionaryKey, [this] { return dictionary_.Save(); }); }),
      queue_(context, config.name, [this](const EntryQueue::Loss& loss) { OnDropped(loss); }),
      tool_clock_(config, log_, queue_.memory()) {
  if (EventsOf(config).empty() && config.alarms.empty()) {
    log_.Warn("it has no `states`, `cycles`, `readings` or `alarms`, so nothing is recorded");
  }
  kept::Memory& memory = queue_.memory();
  v1::Batch items;
  Mapper(config, dictionary_, log_, memory.last_message(), memory, items).DropUnconfigured();
  if (!items.events().empty()) queue_.Add(items, nullptr, /*past_limit=*/true);
}

void Recorder::ExpectRepeats() {
  const auto& recent = queue_.memory().recent_reports();
  possible_repeats_.assign(recent.begin(), recent.end());
}

void Recorder::QuestionAlarms() {
  for (auto& [name, entity] : *queue_.memory().mutable_entities()) {
    for (kept::Alarm& alarm : *entity.mutable_alarms()) {
      if (alarm.is_doubtful()) continue;
      alarm.set_is_unconfirmed(true);
      log_.Warn(absl::StrCat("alarm ", Quote(alarm.id()),
                             " may have cleared while the link was down, so it holds only until "
                             "the next state of ",
                             name));
    }
  }
}

bool Recorder::Record(const secs::Message& message, std::function<void()> stored) {
  ++message_count_;
  RetryMark();
  auto counted = [this, then = std::move(stored)] {
    ++status_.stored_messages;
    if (then) then();
  };
  if (message.Is(6, 11)) return RecordEvent(message.item(), std::move(counted));
  dictionary_.LearnNames(message);
  RecordAlarm(message.item(), std::move(counted));
  return true;
}

std::optional<Micros> Recorder::ReadPresentClock(const Values& values) {
  tool_clock_.ExpectAnswer();
  return ReadClock(values);
}

std::optional<Micros> Recorder::ReadClock(const Values& values) {
  const auto found = values.find(dictionary_.Variable(config_->clock));
  if (config_->clock.empty() || found == values.end()) return std::nullopt;
  const Micros now = context_.clock->Now();
  if (!is_draining_) {
    const std::optional<Micros> time = tool_clock_.ReadFresh(*found->second, now);
    status_.clock_error = tool_clock_.error();
    return time;
  }
  const std::optional<Micros> time =
      tool_clock_.ReadSpooled(*found->second, now, queue_.memory().last_message());
  if (time && Present() - *time <= kClockNoise) is_draining_ = false;
  if (time && is_draining_) ++spooled_count_;
  return time;
}

void Recorder::RecordPresentAlarms(const secs::Item& list) {
  // A tool may list tens of thousands, and other tools wait meanwhile.
  absl::flat_hash_set<Id> wanted;
  for (const AlarmRule& rule : config_->alarms) {
    for (const Id& name : rule.ids) wanted.insert(dictionary_.Alarm(name));
  }
  std::vector<AlarmChange> alarms;
  for (const secs::Item& entry : list.children()) {
    if (entry[0].AsInteger() && wanted.contains(KeyOf(entry[1], config_->encoding).value_or(""))) {
      alarms.push_back(ReadAlarm(entry));
    }
  }
  // Those that are set come first, so that no entity is up between two alarms.
  std::ranges::stable_partition(alarms, &AlarmChange::is_set);
  const auto map = [&](Mapper& mapper) {
    for (const AlarmChange& alarm : alarms) mapper.MapAlarm(alarm);
  };
  Map(Present(), map, nullptr);
}

void Recorder::RecordPresentStates(const Values& values) {
  RetryMark();
  const std::optional<Micros> time = ReadPresentClock(values);
  const auto map = [&](Mapper& mapper) {
    mapper.DropDoubtfulAlarms();
    mapper.MapPresentStates(values, time.has_value());
  };
  Map(time.value_or(Present()), map, nullptr);
}

void Recorder::Heard() {
  if (!is_draining_) queue_.memory().set_last_message(Present());
}

void Recorder::RecordAlive(bool with_heartbeat) {
  queue_.memory().set_last_up(context_.clock->Now());
  v1::Batch items;
  if (with_heartbeat && !context_.spool->full()) {
    *items.add_events() = Heartbeat(config_->name, absl::FromUnixMicros(Present()));
  }
  queue_.Add(items, nullptr);
}

void Recorder::MarkUntracked() {
  owes_mark_ = false;
  kept::Memory& memory = queue_.memory();
  if (memory.is_untracked() || memory.last_message() == 0) return;
  log_.Warn("the tool is untracked from its last message");
  v1::Batch items;
  Mapper mapper(*config_, dictionary_, log_, memory.last_message(), memory, items);
  mapper.MarkUntracked();
  // A relay cannot ask later which alarms are still set.
  if (config_->relay) mapper.DropDoubtfulAlarms();
  memory.set_is_untracked(true);
  queue_.Add(items, nullptr, /*past_limit=*/true);
}

void Recorder::RetryMark() {
  if (owes_mark_) MarkUntracked();
}

bool Recorder::RecordEvent(const secs::Item& report, std::function<void()> stored) {
  const Id event = KeyOf(report[1], config_->encoding).value_or("");
  const Values values = dictionary_.ReadValues(report[2]);
  const uint64_t hash = HashOf(report);
  if (IsRepeat(hash)) {
    log_.Info(absl::StrCat("event ", Quote(event), " came again, and is stored only once"));
    queue_.Add({}, std::move(stored));
    return true;
  }
  const std::optional<Micros> time = ReadClock(values);
  Remember(hash, report[0], time.has_value());
  bool is_complete = true;
  const auto map = [&](Mapper& mapper) { is_complete = mapper.MapEvent(event, values); };
  Map(time.value_or(Present()), map, std::move(stored));
  if (!is_complete) {
    log_.Warn(absl::StrCat("event ", Quote(event),
                           " came without a variable that the configuration needs",
                           config_->relay ? "; the relay knows only the reports that it has seen "
                                            "the host define, and they must hold the variable"
                                          : ""));
  }
  return is_complete;
}

void Recorder::RecordAlarm(const secs::Item& alarm, std::function<void()> stored) {
  // Of a spooled alarm, all that is known is that it followed the message before it.
  kept::Memory& memory = queue_.memory();
  const bool is_spooled = is_draining_ && !config_->clock.empty() && memory.last_message() != 0;
  if (!is_spooled || !memory.is_untracked()) {
    const auto map = [&](Mapper& mapper) { mapper.MapAlarm(ReadAlarm(alarm)); };
    Map(is_spooled ? memory.last_message() : Present(), map, std::move(stored));
    return;
  }
  // That message was before an untracked time, which therefore goes on until a dated report.
  v1::Batch items;
  Mapper mapper(*config_, dictionary_, log_, memory.last_message(), memory, items);
  mapper.MapAlarm(ReadAlarm(alarm));
  if (!items.events().empty()) mapper.MarkUntracked();
  queue_.Add(items, std::move(stored));
}

bool Recorder::IsRepeat(uint64_t hash) {
  const auto found = std::ranges::find(possible_repeats_, hash);
  const bool is_repeat = found != possible_repeats_.end();
  possible_repeats_.erase(possible_repeats_.begin(), is_repeat ? found + 1 : found);
  return is_repeat;
}

void Recorder::Remember(uint64_t hash, const secs::Item& data_id, bool is_dated) {
  kept::Memory& memory = queue_.memory();
  const int64_t id = data_id.AsInteger().value_or(0);
  memory.set_data_id_rises(id > memory.data_id() ? memory.data_id_rises() + 1 : 0);
  memory.set_data_id(id);
  auto& recent = *memory.mutable_recent_reports();
  if (is_dated || memory.data_id_rises() >= kRisesOfACounter) recent.Add(hash);
  if (recent.size() > kRecentReports) recent.erase(recent.begin());
}

AlarmChange Recorder::ReadAlarm(const secs::Item& alarm) const {
  constexpr int64_t kSetBit = 0x80;
  return {.id = KeyOf(alarm[1], config_->encoding).value_or(""),
          .is_set = (alarm[0].AsInteger().value_or(0) & kSetBit) != 0,
          .text = TextOf(alarm[2], config_->encoding)};
}

void Recorder::Map(Micros time, absl::FunctionRef<void(Mapper&)> map,
                   std::function<void()> stored) {
  kept::Memory& memory = queue_.memory();
  v1::Batch items;
  Mapper mapper(*config_, dictionary_, log_, time, memory, items);
  map(mapper);
  memory.set_last_message(std::max(memory.last_message(), time));
  if (status_.is_up) memory.set_last_up(context_.clock->Now());
  if (!items.events().empty()) memory.set_is_untracked(false);
  queue_.Add(items, std::move(stored));
}

void Recorder::OnDropped(const EntryQueue::Loss& loss) {
  status_.refused_messages += static_cast<int64_t>(loss.message_count);
  if (!possible_repeats_.empty()) ExpectRepeats();
  // What a relay cannot store is lost, since the host acknowledges it.
  owes_mark_ = owes_mark_ || loss.has_past_limit || config_->relay.has_value();
  refused_(loss.why);
  // If the mark itself has failed, so would another at once.
  if (!loss.has_past_limit) RetryMark();
}

}  // namespace fabtrack::gem
