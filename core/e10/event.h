// What a host can report about an entity.

#ifndef FABTRACK_CORE_E10_EVENT_H_
#define FABTRACK_CORE_E10_EVENT_H_

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "core/base/time.h"
#include "core/e10/state.h"

namespace fabtrack::e10 {

// The words that come with a state. An immutable value that is cheap to copy, and free when empty.
class Notes {
 public:
  struct Text {
    std::string reason;
    std::string pm_class;
    std::map<std::string, std::string> labels;
    bool operator==(const Text&) const = default;
  };

  Notes() = default;
  explicit Notes(Text text)
      : text_(text == Text() ? nullptr : std::make_shared<const Text>(std::move(text))) {}

  bool empty() const { return text_ == nullptr; }

  const Text& operator*() const {
    static const Text& none = *new Text;
    return empty() ? none : *text_;
  }
  const Text* operator->() const { return &**this; }

  bool operator==(const Notes& other) const { return text_ == other.text_ || **this == *other; }

 private:
  std::shared_ptr<const Text> text_;
};

struct StateReport {
  StateCode code;
  bool release = false;   // The request code 0000, in place of `code`.
  bool fallback = false;  // Only assumed, so it yields to any other state of its instant.
  BasicState attempted = BasicState::kUntracked;
  Notes notes;
  bool operator==(const StateReport&) const = default;
};

struct CycleReport {
  int64_t count = 0;
  std::string unit;
  bool operator==(const CycleReport&) const = default;
};

// What an E116 or GEM state means for E10.
enum class Activity : uint8_t { kUnknown, kIdle, kBlocked, kWorking, kMaintaining };

struct AutomationReport {
  Activity activity = Activity::kUnknown;
  Notes notes;
  bool operator==(const AutomationReport&) const = default;
};

struct Event {
  std::string entity;
  Micros time = 0;
  std::optional<StateReport> state;
  std::optional<CycleReport> cycles;
  std::optional<AutomationReport> automation;
  bool operator==(const Event&) const = default;
};

}  // namespace fabtrack::e10

#endif  // FABTRACK_CORE_E10_EVENT_H_
