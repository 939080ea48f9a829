#include "import/state_parser.h"

#include <array>
#include <optional>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "import/automation.h"
#include "import/table/text.h"

namespace fabtrack::importing {
namespace {

// Takes a word that has been through the map's `states`.
absl::Status SetState(std::string_view word, v1::Event& event) {
  std::optional<v1::Automation> automation;
  if (NamesAutomationModel(word)) automation = ParseAutomation(word);
  if (automation && !event.has_automation()) {
    *event.mutable_automation() = *automation;
  } else if (!automation && (!event.has_state() || IsSkip(word))) {
    event.mutable_state()->assign(word);
  } else if (!IsSkip(event.state())) {
    return absl::InvalidArgumentError(
        absl::StrCat(Quote(word),
                     " is the row's second state; correct it, translate it in the "
                     "map's states, or put its column in columns.ignore"));
  }
  return absl::OkStatus();
}

// The CSV of `fabtrack history` gives a state twice, as in "UDT" and "5300". If only one of them
// was edited, it is not known which is meant.
absl::Status CheckCodeOfState(std::string_view code, std::string_view state) {
  constexpr auto kStatesByDigit =
      std::to_array<std::string_view>({"PRD", "SBY", "ENG", "SDT", "UDT", "NST"});
  if (code[0] >= '1' && code[0] <= '6' &&
      kStatesByDigit[code[0] - '1'] == absl::AsciiStrToUpper(std::string(state))) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(absl::StrCat("the code ", Quote(code),
                                                 " is not one of the state ", Quote(state),
                                                 "; correct one, or empty the code"));
}

}  // namespace

bool IsSkip(std::string_view word) {
  return absl::EqualsIgnoreCase({word.data(), word.size()}, "skip");
}

StateParser::StateParser(const v1::ImportMap& map, Columns columns)
    : columns_(std::move(columns)), default_state_(map.default_state()) {
  for (const auto& [word, state] : map.states()) {
    states_[word] = state;
    std::string& folded =
        folded_states_.try_emplace(absl::AsciiStrToLower(word), state).first->second;
    // The map tells two words apart by their case, so a third spelling is neither.
    if (folded != state) folded.clear();
  }
}

absl::Status StateParser::Parse(const Row& row, v1::Event& event) {
  if (const std::string_view state = FirstFilled(row, columns_.state); !state.empty()) {
    std::string_view word = Translate(state);
    const std::string_view substate = FirstFilled(row, columns_.substate);
    if (!substate.empty() && !IsSkip(word)) {
      word = Translate(joined_.assign(state).append("/").append(substate));
    }
    // A state that the map translates is no longer the one that the code belongs to.
    const std::string_view code = FirstFilled(row, columns_.history_code);
    if (!code.empty() && word == state) {
      RETURN_IF_ERROR(CheckCodeOfState(code, state));
      word = Translate(code);
    }
    RETURN_IF_ERROR(SetState(word, event));
  }
  RETURN_IF_ERROR(ParseAutomationCell("E116 ", FirstFilled(row, columns_.e116_state), event));
  RETURN_IF_ERROR(ParseAutomationCell("GEM ", FirstFilled(row, columns_.gem_state), event));

  if (!event.has_state() && !event.has_automation() && !default_state_.empty() &&
      (columns_.has_intervals() || FirstFilled(row, columns_.cycles).empty())) {
    RETURN_IF_ERROR(SetDefault(event));
  }
  if (const std::string_view attempted = FirstFilled(row, columns_.attempted); !attempted.empty()) {
    const std::string_view word = Translate(attempted);
    if (!IsSkip(word)) event.mutable_attempted()->assign(word);
  }
  return ParseTask(row, event);
}

absl::Status StateParser::SetDefault(v1::Event& event) {
  has_used_default_ = true;
  return SetState(default_state_, event);
}

absl::Status StateParser::ParseAutomationCell(std::string_view model, std::string_view cell,
                                              v1::Event& event) {
  if (cell.empty()) return absl::OkStatus();
  joined_.assign(NamesAutomationModel(cell) ? "" : model).append(cell);
  return SetState(Translate(joined_), event);
}

absl::Status StateParser::ParseTask(const Row& row, v1::Event& event) const {
  if (event.automation().state() != v1::Automation::STATE_E116_BUSY ||
      event.automation().has_task_type()) {
    return absl::OkStatus();
  }
  const std::string_view cell = FirstFilled(row, columns_.task_type);
  if (cell.empty() && !columns_.task_type.empty()) return absl::OkStatus();
  // With no task type at all, the tool would never once be productive.
  const std::optional<int> task = ParseTaskType(cell);
  if (!task) {
    return absl::InvalidArgumentError(absl::StrCat(
        "E116 BUSY needs a task type", cell.empty() ? "" : ", and " + Quote(cell) + " is none",
        "; write \"E116 BUSY process\", or a name or number from 0 to 6 in a task_type column"));
  }
  event.mutable_automation()->set_task_type(*task);
  return absl::OkStatus();
}

std::string_view StateParser::Translate(std::string_view word) {
  if (states_.empty()) return word;
  folded_ = word;
  auto entry = states_.find(folded_);
  if (entry == states_.end()) {
    absl::AsciiStrToLower(&folded_);
    entry = folded_states_.find(folded_);
    if (entry == folded_states_.end() || entry->second.empty()) return word;
  }
  has_translated_ = true;
  return entry->second;
}

}  // namespace fabtrack::importing
