// Dates a tool's messages, maps them to events and has those stored. It is the half of a session
// that a host and a relay share, and it sends nothing to the tool.
//
// A tool that got no acknowledgement sends its report again on the next connection, though it may
// have been stored. Such a report is known by its hash, and is not stored twice. That takes a
// report which no new one can look like: it has the tool's time, or a DATAID that is evidently a
// counter.

#ifndef FABTRACK_CLIENTS_GEM_HOST_RECORDER_H_
#define FABTRACK_CLIENTS_GEM_HOST_RECORDER_H_

#include <cstdint>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "clients/gem/config/tool_config.h"
#include "clients/gem/host/dictionary.h"
#include "clients/gem/host/entry_queue.h"
#include "clients/gem/host/mapper.h"
#include "clients/gem/host/session.h"
#include "clients/gem/host/tool_clock.h"
#include "clients/gem/host/tool_log.h"
#include "clients/gem/secs/message.h"

namespace fabtrack::gem {

// How many of a tool's latest reports are known if they come again.
inline constexpr int kRecentReports = 64;

// Whether `message` is an event report or an alarm that names its event or alarm.
bool IsRecordable(const secs::Message& message);

class Recorder {
 public:
  // `refused` is called when the spool has not taken something. `config` must outlive the recorder.
  Recorder(const SessionContext& context, const ToolConfig& config,
           std::function<void(const absl::Status& why)> refused);

  ToolLog& log() { return log_; }
  Dictionary& dictionary() { return dictionary_; }
  SessionStatus& status() { return status_; }
  const SessionStatus& status() const { return status_; }

  // Says that the tool may now repeat its latest reports.
  void ExpectRepeats();

  // Says that an alarm may have cleared unheard while the link was down. Unless the tool confirms
  // it, one that is set then holds only until its entity's next state.
  void QuestionAlarms();

  // Says whether messages now come from the tool's own spool. That also ends by itself, at the
  // first report whose time is the present.
  void SetDraining(bool is_draining) { is_draining_ = is_draining; }

  // Takes a message for which IsRecordable holds, and calls `stored` once it is synced. Returns
  // false if the message lacks a variable that a rule needs.
  bool Record(const secs::Message& message, std::function<void()> stored);

  // Takes the tool's answers to S1F3 and S5F5.
  std::optional<Micros> ReadPresentClock(const Values& values);
  void RecordPresentAlarms(const secs::Item& list);
  void RecordPresentStates(const Values& values);

  // Calls `synced` once all that has been handed to the spool is stored.
  void AfterSync(std::function<void()> synced) { queue_.Add({}, std::move(synced)); }

  // Notes that something has arrived on a link that is up.
  void Heard();

  // Stores that the link is up now, and perhaps a heartbeat for the daemon.
  void RecordAlive(bool with_heartbeat);

  // Marks the tool untracked from its last message, unless that has been done. If the spool fails,
  // RetryMark tries again.
  void MarkUntracked();
  void RetryMark();

  // When the link was last known to be up, perhaps in an earlier run; 0 for never.
  Micros last_up() { return queue_.memory().last_up(); }

  // These count the event reports and alarms that have arrived, and the reports among them that
  // their time shows to be from the tool's spool.
  int64_t message_count() const { return message_count_; }
  int64_t spooled_count() const { return spooled_count_; }

 private:
  bool RecordEvent(const secs::Item& report, std::function<void()> stored);
  void RecordAlarm(const secs::Item& alarm, std::function<void()> stored);
  std::optional<Micros> ReadClock(const Values& values);
  bool IsRepeat(uint64_t hash);
  void Remember(uint64_t hash, const secs::Item& data_id, bool is_dated);
  AlarmChange ReadAlarm(const secs::Item& alarm) const;
  void Map(Micros time, absl::FunctionRef<void(Mapper&)> map, std::function<void()> stored);
  void OnDropped(const EntryQueue::Loss& loss);
  Micros Present() const { return tool_clock_.Estimate(context_.clock->Now()); }

  SessionContext context_;
  const ToolConfig* config_;
  std::function<void(const absl::Status&)> refused_;
  SessionStatus status_;
  ToolLog log_;
  Dictionary dictionary_;
  EntryQueue queue_;
  ToolClock tool_clock_;
  std::vector<uint64_t> possible_repeats_;
  int64_t message_count_ = 0;
  int64_t spooled_count_ = 0;
  bool is_draining_ = false;
  bool owes_mark_ = false;
};

}  // namespace fabtrack::gem

#endif  // FABTRACK_CLIENTS_GEM_HOST_RECORDER_H_
