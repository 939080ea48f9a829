#include "import/suggest/state_words.h"

#include <algorithm>

#include "absl/strings/match.h"
#include "core/e10/state.h"
#include "import/alarm_words.h"
#include "import/automation.h"
#include "import/suggest/header_words.h"
#include "import/table/text.h"

namespace fabtrack::importing {
namespace {

StateWord InterpretStateWord(const std::string& text) {
  if (const std::optional<e10::StateCode> code = e10::ParseState(text)) {
    return {.text = text, .meaning = e10::FullName(*code), .is_uptime = e10::IsUp(code->basic)};
  }
  if (NamesAutomationModel(text) && ParseAutomation(text)) {
    return {.text = text, .meaning = "an automation state", .is_uptime = true};
  }
  return {.text = text};
}

// As UsuallySetsAlarm, for the words that tell it only in a table whose headers speak of alarms.
std::optional<bool> SetsAlarmInAlarmTable(std::string_view word) {
  const std::string simple = Simplify(word);
  if (IsAmong(simple, "set raised alarm on active true 1")) return true;
  if (IsAmong(simple, "cleared off inactive normal ok false 0")) return false;
  return std::nullopt;
}

}  // namespace

StateWords CollectStateWords(const TableSample& sample, size_t state, const ColumnList& substate) {
  constexpr size_t kMaxWords = 100;
  constexpr size_t kMaxWordBytes = 200;
  StateWords found;
  for (const std::vector<std::string>& row : sample.rows) {
    std::string text = row[state];
    if (text.empty()) continue;
    if (!substate.empty() && !row[substate.front()].empty()) text += "/" + row[substate.front()];
    auto word = std::ranges::find_if(found.words, [&text](const StateWord& each) {
      return absl::EqualsIgnoreCase(each.text, text);
    });
    if (word == found.words.end()) {
      if (found.words.size() == kMaxWords || text.size() > kMaxWordBytes) {
        found.has_more = true;
        continue;
      }
      word = found.words.insert(word, InterpretStateWord(text));
    }
    ++word->rows;
  }
  return found;
}

std::optional<AlarmWordPair> FindAlarmWords(const TableSample& sample, const StateWords& states) {
  // Besides the pair there may be a few words such as ACK.
  constexpr size_t kMostWords = 5;
  if (states.words.size() > kMostWords) return std::nullopt;
  const auto find_pair = [&states](std::optional<bool> (*sets_alarm)(std::string_view)) {
    AlarmWordPair pair;
    for (const StateWord& word : states.words) {
      if (const std::optional<bool> sets = sets_alarm(word.text)) {
        (*sets ? pair.set : pair.clear) = word.text;
      }
    }
    return pair.set.empty() || pair.clear.empty() ? std::nullopt : std::optional(pair);
  };
  if (auto pair = find_pair(UsuallySetsAlarm)) return pair;
  const auto names_alarms = [](const std::string& header) {
    return HasWord(header, "alarm alarms alid alcd");
  };
  if (std::ranges::none_of(sample.header, names_alarms)) return std::nullopt;
  return find_pair(SetsAlarmInAlarmTable);
}

}  // namespace fabtrack::importing
