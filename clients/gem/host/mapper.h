// Turns what a tool says into fabtrack's events, by the rules of its configuration.
//
// The daemon orders events by time, and of two at one instant it keeps only the later. So a state,
// cycle or reading that would tie with the entity's last one, or precede it by mere clock noise, is
// put a microsecond after it.

#ifndef FABTRACK_CLIENTS_GEM_HOST_MAPPER_H_
#define FABTRACK_CLIENTS_GEM_HOST_MAPPER_H_

#include <map>
#include <optional>
#include <set>
#include <string>

#include "clients/gem/config/tool_config.h"
#include "clients/gem/host/dictionary.h"
#include "clients/gem/host/kept.pb.h"
#include "clients/gem/host/tool_log.h"
#include "core/base/time.h"
#include "fabtrack/v1/ingest.pb.h"

namespace fabtrack::gem {

struct AlarmChange {
  Id id;
  bool is_set = false;
  std::string text;
};

// A mapper lives for one message, all of whose events get the same time.
class Mapper {
 public:
  // It adds events to `items`, and updates `memory`.
  Mapper(const ToolConfig& config, const Dictionary& dictionary, ToolLog& log, Micros time,
         kept::Memory& memory, v1::Batch& items);

  // Returns false if a variable that a rule needs is not among `values`.
  bool MapEvent(const Id& event, const Values& values);

  void MapAlarm(const AlarmChange& alarm);

  // Takes the answer to a question for the present states, and adds only those that have changed.
  // `is_dated` says that the mapper's time is the tool's own for that answer.
  void MapPresentStates(const Values& values, bool is_dated);

  // Ends the alarms that were set before the tool was last untracked, and not heard of since.
  void DropDoubtfulAlarms();

  // Ends what the configuration has ceased to mention: an alarm that is set, and a whole entity,
  // which becomes untracked.
  void DropUnconfigured();

  // Marks every entity that has states or alarms.
  void MarkUntracked();

 private:
  // An entity's state word, with the text of the alarm that causes it.
  struct State {
    std::string word;
    std::string reason;
    bool operator==(const State&) const = default;
  };

  kept::Entity& EntityNamed(const std::string& name);
  const secs::Item* Find(const Values& values, const Id& variable) const;

  // Gives nothing if a variable is missing.
  std::optional<std::string> ReadWord(const StateRule& rule, const Values& values);
  std::string UnknownValue(const StateRule& rule, const Id& variable, const secs::Item& value);
  void MapState(const StateRule& rule, const std::string& word);
  void MapCycle(const CycleRule& rule);
  bool MapReading(const ReadingRule& rule, const Values& values);

  // The time for a cycle or a reading, which is unlike that of any other. `last` is the latest.
  Micros DistinctTime(Micros last);

  bool Lists(const AlarmRule& rule, const Id& alarm) const;
  State StateOf(const std::string& name);
  bool HasStateRule(const std::string& name) const;
  std::set<std::string> EntitiesWithStates() const;

  // Adds the entity's state, after its last one.
  void Announce(const std::string& name);
  void AddState(const std::string& name, const State& state, Micros time);

  const ToolConfig* config_;
  const Dictionary* dictionary_;
  ToolLog* log_;
  Micros time_;
  kept::Memory* memory_;
  v1::Batch* items_;
  std::map<std::string, Micros> reading_times_;  // By entity, so that its rules share one.
};

}  // namespace fabtrack::gem

#endif  // FABTRACK_CLIENTS_GEM_HOST_MAPPER_H_
