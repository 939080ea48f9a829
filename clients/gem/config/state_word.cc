#include "clients/gem/config/state_word.h"

#include <optional>

#include "core/e10/state.h"
#include "import/automation.h"

namespace fabtrack::gem {

bool NamesState(const std::string& word) {
  return importing::ParseAutomation(word).has_value() || e10::ParseState(word).has_value();
}

void SetOwnState(const std::string& word, v1::Event& event) {
  std::optional<v1::Automation> automation = importing::ParseAutomation(word);
  if (!automation) {
    event.set_state(word);
    event.set_own_state(true);
    return;
  }
  if (automation->state() == v1::Automation::STATE_E116_BUSY && !automation->has_task_type()) {
    constexpr int kProcessTask = 2;
    automation->set_task_type(kProcessTask);
  }
  *event.mutable_automation() = *automation;
}

}  // namespace fabtrack::gem
