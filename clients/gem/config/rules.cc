#include "clients/gem/config/rules.h"

#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "clients/gem/config/gem_file.pb.h"
#include "clients/gem/config/state_word.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/e10/names.h"
#include "core/health/reading.h"
#include "import/automation.h"
#include "import/state_parser.h"

namespace fabtrack::gem {
namespace {

using WrittenValues = google::protobuf::Map<std::string, std::string>;

absl::StatusOr<Id> ReadId(const ToolConfig& tool, absl::string_view field, const Id& written) {
  const Id id(absl::StripAsciiWhitespace(written));
  RETURN_IF_ERROR(Demand(!id.empty(), field, "give a number, or a name that the tool lists"));
  RETURN_IF_ERROR(At(field, CheckText(id, e10::kMaxNameBytes)));
  int64_t number = 0;
  if (tool.id_format == secs::Format::kAscii || !absl::SimpleAtoi(id, &number)) return id;
  RETURN_IF_ERROR(Demand(tool.relay.has_value() || secs::Fits(tool.id_format, number), field,
                         absl::StrCat(number, " does not fit ", secs::FormatName(tool.id_format),
                                      "; set the tool's id_type")));
  return absl::StrCat(number);
}

absl::StatusOr<std::string> ReadEntity(const ToolConfig& tool, const std::string& part) {
  if (part.empty()) return tool.name;
  RETURN_IF_ERROR(Demand(e10::IsToolName(part), "module", "give the module's name alone"));
  std::string entity = absl::StrCat(tool.name, "/", part);
  RETURN_IF_ERROR(At("module", e10::CheckName(entity)));
  return entity;
}

absl::Status CheckStateWord(absl::string_view field, const std::string& word) {
  return Demand(NamesState(word), field,
                absl::StrCat(Quote(word),
                             " is no state; write one such as SBY, \"5300\", GEM EXECUTING or "
                             "E116 IDLE"));
}

// A tool's numbers and booleans are matched in decimal. Any other key is given back as it is.
std::string InDecimal(const std::string& key) {
  if (absl::EqualsIgnoreCase(key, "true")) return "1";
  if (absl::EqualsIgnoreCase(key, "false")) return "0";
  int64_t number = 0;
  const bool is_number = absl::StartsWithIgnoreCase(key, "0x") ? absl::SimpleHexAtoi(key, &number)
                                                               : absl::SimpleAtoi(key, &number);
  return is_number ? absl::StrCat(number) : key;
}

absl::Status ReadValues(absl::string_view field, const WrittenValues& written, StateRule& rule) {
  RETURN_IF_ERROR(CheckCount(field, written.size(), kMaxRules));
  for (const auto& entry : written) {
    std::string word = entry.second;
    // Under `e116`, IDLE can only mean that model's.
    if (rule.source == StateRule::Source::kE116 && importing::ParseAutomation("E116 " + word)) {
      word.insert(0, "E116 ");
    }
    if (!importing::IsSkip(word)) {
      RETURN_IF_ERROR(CheckStateWord(absl::StrCat(field, "[", entry.first, "]"), word));
    }
    const std::string decimal = InDecimal(entry.first);
    RETURN_IF_ERROR(Demand(rule.values.emplace(decimal, word).first->second == word, field,
                           absl::StrCat("the value ", Quote(decimal), " has two meanings")));
    rule.values[entry.first] = std::move(word);  // The tool may send it as text.
  }
  return absl::OkStatus();
}

absl::Status ReadSource(const ToolConfig& tool, const file::State& written, StateRule& rule) {
  if (written.has_e116()) {
    rule.source = StateRule::Source::kE116;
    ASSIGN_OR_RETURN(rule.variable, ReadId(tool, "e116.state", written.e116().state()));
    if (!written.e116().task_type().empty()) {
      ASSIGN_OR_RETURN(rule.task_type, ReadId(tool, "e116.task_type", written.e116().task_type()));
    }
    return ReadValues("e116.values", written.e116().values(), rule);
  }
  if (written.has_arams()) {
    rule.source = StateRule::Source::kArams;
    ASSIGN_OR_RETURN(rule.variable, ReadId(tool, "arams", written.arams()));
    return absl::OkStatus();
  }
  if (written.has_variable()) {
    rule.source = StateRule::Source::kVariable;
    ASSIGN_OR_RETURN(rule.variable, ReadId(tool, "variable", written.variable()));
    return Demand(!written.values().empty(), "values",
                  "say what the variable's values mean, as in {1: GEM IDLE, 4: GEM EXECUTING}");
  }
  RETURN_IF_ERROR(Demand(written.has_state(), "state", "give e116, arams, variable or state"));
  RETURN_IF_ERROR(Demand(written.values().empty(), "values", "a fixed state has no values"));
  rule.state = written.state();
  return CheckStateWord("state", rule.state);
}

absl::Status ReadRule(const ToolConfig& tool, const file::State& written, StateRule& rule) {
  ASSIGN_OR_RETURN(rule.event, ReadId(tool, "event", written.event()));
  RETURN_IF_ERROR(ReadSource(tool, written, rule));
  RETURN_IF_ERROR(ReadValues("values", written.values(), rule));
  if (rule.source == StateRule::Source::kE116 && rule.values.empty()) {
    rule.values = {{"0", "E116 IDLE"}, {"1", "E116 BUSY"}, {"2", "E116 BLOCKED"}};
  }
  return absl::OkStatus();
}

absl::Status ReadRule(const ToolConfig& tool, const file::Cycle& written, CycleRule& rule) {
  ASSIGN_OR_RETURN(rule.event, ReadId(tool, "event", written.event()));
  return absl::OkStatus();
}

absl::Status ReadRule(const ToolConfig& tool, const file::Reading& written, ReadingRule& rule) {
  ASSIGN_OR_RETURN(rule.event, ReadId(tool, "event", written.event()));
  RETURN_IF_ERROR(
      Demand(!written.sensors().empty(), "sensors", "give at least one, as in {pressure: 30}"));
  RETURN_IF_ERROR(CheckCount("sensors", written.sensors().size(), health::kMaxSensors));
  for (const auto& sensor : written.sensors()) {
    const std::string field = absl::StrCat("sensors[", sensor.first, "]");
    RETURN_IF_ERROR(Demand(!sensor.first.empty(), field, "a sensor needs a name"));
    RETURN_IF_ERROR(At(field, CheckText(sensor.first, e10::kMaxNameBytes)));
    ASSIGN_OR_RETURN(rule.sensors[sensor.first], ReadId(tool, field, sensor.second));
  }
  return absl::OkStatus();
}

absl::Status ReadRule(const ToolConfig& tool, const file::Alarm& written, AlarmRule& rule) {
  RETURN_IF_ERROR(Demand(!written.ids().empty(), "ids", "give at least one alarm"));
  RETURN_IF_ERROR(CheckCount("ids", written.ids().size(), kMaxRules));
  for (const std::string& written_id : written.ids()) {
    ASSIGN_OR_RETURN(Id id, ReadId(tool, absl::StrCat("ids[", rule.ids.size(), "]"), written_id));
    rule.ids.push_back(std::move(id));
  }
  rule.state = written.state();
  return CheckStateWord("state", rule.state);
}

template <typename WrittenList, typename Rule>
absl::Status ReadList(const ToolConfig& tool, absl::string_view field, const WrittenList& list,
                      std::vector<Rule>& rules) {
  RETURN_IF_ERROR(CheckCount(field, list.size(), kMaxRules));
  for (const auto& written : list) {
    const std::string place = absl::StrCat(field, "[", rules.size(), "]");
    Rule& rule = rules.emplace_back();
    const absl::StatusOr<std::string> entity = ReadEntity(tool, written.module());
    RETURN_IF_ERROR(Within(place, entity.status()));
    rule.entity = *entity;
    RETURN_IF_ERROR(Within(place, ReadRule(tool, written, rule)));
  }
  return absl::OkStatus();
}

// A repeated rule would count a cycle twice, or give one entity two states at once.
template <typename Rule>
absl::Status CheckNoRepeats(absl::string_view field, const std::vector<Rule>& rules) {
  std::set<std::pair<Id, std::string>> seen;
  for (const Rule& rule : rules) {
    const std::string place = absl::StrCat(field, "[", seen.size(), "]");
    RETURN_IF_ERROR(Demand(seen.emplace(rule.event, absl::AsciiStrToLower(rule.entity)).second,
                           place, "an earlier entry has the same event and module"));
  }
  return absl::OkStatus();
}

// The daemon takes "a" and "A" for one module, so alarms and states must agree on a spelling.
void UnifySpellings(ToolConfig& tool) {
  e10::NameMap<bool> first;
  const auto unify = [&first](auto& rules) {
    for (auto& rule : rules) rule.entity = first.try_emplace(rule.entity, true).first->first;
  };
  unify(tool.states);
  unify(tool.alarms);
  unify(tool.cycles);
  unify(tool.readings);
}

}  // namespace

absl::Status ReadRules(const file::Tool& written, ToolConfig& tool) {
  if (!written.clock().empty()) {
    ASSIGN_OR_RETURN(tool.clock, ReadId(tool, "clock", written.clock()));
  }
  RETURN_IF_ERROR(ReadList(tool, "states", written.states(), tool.states));
  RETURN_IF_ERROR(ReadList(tool, "cycles", written.cycles(), tool.cycles));
  RETURN_IF_ERROR(ReadList(tool, "readings", written.readings(), tool.readings));
  RETURN_IF_ERROR(ReadList(tool, "alarms", written.alarms(), tool.alarms));
  UnifySpellings(tool);
  RETURN_IF_ERROR(CheckNoRepeats("states", tool.states));
  return CheckNoRepeats("cycles", tool.cycles);
}

}  // namespace fabtrack::gem
