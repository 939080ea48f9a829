// From an entity's events to the state that they alone give it.

#ifndef FABTRACK_TESTS_PROPERTY_MODEL_OWN_STATE_H_
#define FABTRACK_TESTS_PROPERTY_MODEL_OWN_STATE_H_

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "tests/property/model/facts.h"

namespace fabtrack::model {

struct HostState {
  std::string state;
  Notes notes;
  char attempted = kUntracked;

  bool operator==(const HostState&) const = default;
};

// Automation states that mean the same are the same.
struct AutomationState {
  Stay stay;
  bool blocked = false;

  bool operator==(const AutomationState&) const = default;
};

// What counts of all that was said about one entity and instant.
struct Said {
  std::optional<HostState> host;
  std::optional<AutomationState> automation;
  int64_t cycles = 0;
};

// Settles ties and resends. The result is by entity, then by instant.
std::map<std::string, std::map<Micros, Said>> Settle(const std::vector<Batch>& batches);

class OwnState {
 public:
  // Instants must come in order.
  void Hear(const Said& said);

  const Stay& stay() const { return stay_; }
  // All that matters of a process set: the host's last word.
  const Stay& told() const { return told_; }

 private:
  void HearHost(const HostState& host);

  Stay stay_;
  bool held_ = false;
  Stay told_;
  Stay automation_;  // What the latest automation state means; untracked for none.
};

}  // namespace fabtrack::model

#endif  // FABTRACK_TESTS_PROPERTY_MODEL_OWN_STATE_H_
