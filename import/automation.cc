#include "import/automation.h"

#include <array>
#include <string>

#include "absl/strings/match.h"
#include "import/table/text.h"

namespace fabtrack::importing {
namespace {

using v1::Automation;

struct Spelling {
  std::string_view simplified;
  Automation::State state;
};

// E116 numbers its states. Under GEM the numbers are each supplier's own.
constexpr auto kSpellings = std::to_array<Spelling>({
    {"e116idle", Automation::STATE_E116_IDLE},
    {"e1160", Automation::STATE_E116_IDLE},
    {"e116busy", Automation::STATE_E116_BUSY},
    {"e1161", Automation::STATE_E116_BUSY},
    {"e116blocked", Automation::STATE_E116_BLOCKED},
    {"e1162", Automation::STATE_E116_BLOCKED},
    {"geminit", Automation::STATE_GEM_INIT},
    {"gemidle", Automation::STATE_GEM_IDLE},
    {"gemsetup", Automation::STATE_GEM_SETUP},
    {"gemready", Automation::STATE_GEM_READY},
    {"gemexecuting", Automation::STATE_GEM_EXECUTING},
    {"gempause", Automation::STATE_GEM_PAUSE},
});

// The names of the E116 task types. A name's index is its number in the standard.
constexpr auto kTaskTypes = std::to_array<std::string_view>(
    {"notask", "unspecified", "process", "support", "maintenance", "diagnostics", "waiting"});

}  // namespace

bool NamesAutomationModel(std::string_view word) {
  const absl::string_view text(word.data(), word.size());
  return absl::StartsWithIgnoreCase(text, "E116") || absl::StartsWithIgnoreCase(text, "GEM");
}

std::optional<Automation> ParseAutomation(std::string_view word) {
  const std::string simplified = Simplify(word);
  for (const Spelling& spelling : kSpellings) {
    if (!simplified.starts_with(spelling.simplified)) continue;
    const std::string detail = simplified.substr(spelling.simplified.size());
    Automation automation;
    automation.set_state(spelling.state);
    if (detail.empty()) return automation;
    if (spelling.state == Automation::STATE_GEM_SETUP &&
        (detail == "loading" || detail == "unloading")) {
      automation.set_loading(true);
      return automation;
    }
    if (const std::optional<int> task = ParseTaskType(detail);
        task && spelling.simplified == "e116busy") {
      automation.set_task_type(*task);
      return automation;
    }
  }
  return std::nullopt;
}

std::optional<int> ParseTaskType(std::string_view word) {
  const std::string simplified = Simplify(word);
  for (int number = 0; const std::string_view name : kTaskTypes) {
    if (word == std::to_string(number) || simplified == name ||
        simplified == std::string("equipment").append(name)) {
      return number;
    }
    ++number;
  }
  return std::nullopt;
}

}  // namespace fabtrack::importing
