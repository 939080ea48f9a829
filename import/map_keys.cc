#include "import/map_keys.h"

#include <optional>

#include "absl/strings/str_cat.h"
#include "import/alarm_words.h"
#include "import/state_parser.h"
#include "import/table/text.h"

namespace fabtrack::importing {
namespace {

absl::Status CheckAlarmKeys(const v1::ImportMap& map) {
  const v1::AlarmRows& alarms = map.alarms();
  if (alarms.key().empty() || alarms.set().empty() || alarms.clear().empty()) {
    return absl::InvalidArgumentError(
        "alarms: give key, set and clear, as in {key: Alarm ID, set: SET, clear: CLEAR}");
  }
  if (map.default_state().empty() || IsSkip(map.default_state())) {
    return absl::InvalidArgumentError(
        "alarms: needs the state while an alarm is set; add `default_state: UDT`");
  }
  const AlarmWords words(map);
  for (const std::string& word : alarms.clear()) {
    if (words.Sets(word) != true) continue;
    return absl::InvalidArgumentError(
        absl::StrCat("alarms.clear: ", Quote(word), " is also in alarms.set; keep one"));
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status CheckMapKeys(const v1::ImportMap& map) {
  const std::string& unit = map.duration_unit();
  if (!unit.empty() && unit != "s" && unit != "min" && unit != "h" && unit != "d") {
    return absl::InvalidArgumentError("duration_unit: write s, min, h or d");
  }
  return map.has_alarms() ? CheckAlarmKeys(map) : absl::OkStatus();
}

std::vector<std::string> WarningsOfMapKeys(const v1::ImportMap& map, const Columns& columns,
                                           const RowParser& parser) {
  std::vector<std::string> warnings;
  const auto idle_if = [&warnings](bool is_idle, const std::string& key, const char* why) {
    if (is_idle) warnings.push_back(absl::StrCat("the map's ", key, " has no effect, as ", why));
  };
  const bool has_ends = columns.has_intervals() || columns.has_alarms();
  const bool has_between = !map.between().empty();
  const bool has_from = !map.covers().from().empty();
  const bool has_words = !columns.state.empty() || !columns.attempted.empty() ||
                         !columns.e116_state.empty() || !columns.gem_state.empty();
  idle_if(has_between && !has_ends && !has_from, "`between`",
          "each row lasts until the next; if rows end, name columns.end or columns.duration");
  idle_if(map.overlaps() != v1::ImportMap::OVERLAPS_UNSPECIFIED && !columns.has_intervals(),
          "`overlaps`", "no row has an end or a length");
  idle_if(!map.duration_unit().empty() && columns.duration.empty(), "duration_unit",
          "no column is read as a length; name one with columns.duration");
  idle_if(!map.duration_unit().empty() && !columns.duration.empty() &&
              !parser.lengths().has_seen_bare_number(),
          "duration_unit", "every length gives a unit of its own");
  idle_if(!map.states().empty() && !has_words, "`states`",
          "no column is read as a state; name one with columns.state");
  idle_if(!map.states().empty() && has_words && !parser.states().has_translated(), "`states`",
          "no row has any of its words");
  idle_if(!map.default_state().empty() && !parser.states().has_used_default(), "default_state",
          "no row lacks a state");
  // The ends of `covers` may need the zone even if no row does.
  const std::optional<absl::TimeZone> zone = parser.times().used_zone();
  idle_if(!map.timezone().empty() && !zone && !map.has_covers(), "timezone",
          "every time has an offset of its own or is a count since 1970");
  idle_if(!map.timezone().empty() && zone && zone->name() != map.timezone(), "timezone",
          "--timezone outranks it");
  for (const auto& [word, state] : map.states()) {
    idle_if(columns.has_alarms() && (!IsSkip(state) || AlarmWords(map).Sets(word).has_value()),
            "state for " + Quote(word), "`alarms` decides the states");
  }

  if (has_ends && has_between && !has_from) {
    warnings.emplace_back(
        "the time before each entity's first row stays untracked, so its first stop counts in no "
        "MTBF, and tools that never stopped are left out. If the log is complete for a period, add "
        "`covers: {from: DATE, to: DATE, tool_set: NAME}` to the map");
  }
  if (has_ends && !has_between && (!has_words || columns.has_alarms())) {
    warnings.emplace_back(
        "the rows are all stops, and the time between them stays untracked. If the tools ran then, "
        "add `between: PRD` to the map");
  }
  return warnings;
}

}  // namespace fabtrack::importing
