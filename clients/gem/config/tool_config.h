// How to reach one tool, and what its events and alarms mean.

#ifndef FABTRACK_CLIENTS_GEM_CONFIG_TOOL_CONFIG_H_
#define FABTRACK_CLIENTS_GEM_CONFIG_TOOL_CONFIG_H_

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "clients/gem/hsms/link_options.h"
#include "clients/gem/secs/item.h"
#include "core/base/time.h"
#include "proto/support/address.h"

namespace fabtrack::gem {

namespace file {
class Tool;
}  // namespace file

// The most entries of each of a tool's lists, and the most IDs of one entry of `alarms`.
inline constexpr int kMaxRules = 1'000;

// The ID of a variable, event, report or alarm, spelled as secs::Item::AsKey spells it. In a rule
// it may also be a name that the tool lists.
using Id = std::string;

// In each rule, `entity` is a full name such as "ETCH1/A", and a state is a word of state_word.h.
struct StateRule {
  enum class Source { kE116, kArams, kVariable, kFixed };

  Id event;
  std::string entity;
  Source source = Source::kFixed;
  Id variable;                                // Empty for kFixed.
  Id task_type;                               // Only for kE116, and empty if there is none.
  std::map<std::string, std::string> values;  // States by the value of `variable`.
  std::string state;                          // Only for kFixed.
};

struct CycleRule {
  Id event;
  std::string entity;
};

struct ReadingRule {
  Id event;
  std::string entity;
  std::map<std::string, Id> sensors;  // Variables by the sensor's name.
};

struct AlarmRule {
  std::vector<Id> ids;
  std::string entity;
  std::string state;
};

// gem_file.proto says more of each field.
struct ToolConfig {
  std::string name;
  hsms::LinkOptions link;
  std::optional<Address> relay;
  absl::TimeZone zone = absl::UTCTimeZone();
  Id clock;  // Empty for none.
  std::string encoding = "UTF-8";
  secs::Format id_format = secs::Format::kU4;
  int64_t first_report = 27'410;
  Micros grace = kMinute;
  Micros heartbeat = 10 * kMinute;
  bool answer_time = false;
  bool delete_all_reports = false;
  bool go_online = true;
  bool tool_spooling = true;
  std::vector<StateRule> states;
  std::vector<CycleRule> cycles;
  std::vector<ReadingRule> readings;
  std::vector<AlarmRule> alarms;
};

// The events that the tool's rules name.
std::set<Id> EventsOf(const ToolConfig& tool);

// The message of a refusal starts with "name: ".
absl::Status CheckToolName(const std::string& name);

// A fault is INVALID_ARGUMENT, and starts with the path of its field within the tool.
absl::StatusOr<ToolConfig> ReadTool(const file::Tool& written);

}  // namespace fabtrack::gem

#endif  // FABTRACK_CLIENTS_GEM_CONFIG_TOOL_CONFIG_H_
