// An event is what a host (the factory system that sends data to fabtrack) says about one entity at
// one instant. It carries up to three reports: an E10 state, a count of completed cycles, and the
// state of the tool's own automation.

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
    std::string pm_class;  // The kind of preventive maintenance, such as "wet-clean".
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

// The host's word that the entity has entered a state.
struct StateReport {
  StateCode code;
  // Set for the request code 0000, and then `code` is not used. It ends any downtime, engineering
  // or nonscheduled time, and lets the automation's state apply again.
  bool release = false;
  bool fallback = false;  // The state is only assumed, so it yields to any other of its instant.
  // With unscheduled downtime, the state that the entity was trying to enter when it failed.
  // kUntracked if none was given.
  BasicState attempted = BasicState::kUntracked;
  Notes notes;
  bool operator==(const StateReport&) const = default;
};

struct CycleReport {
  int64_t count = 0;  // The cycles completed at this instant, not a running total.
  std::string unit;   // The wafer or lot that they were for, or empty if unknown.
  bool operator==(const CycleReport&) const = default;
};

// What a state of the tool's automation (SEMI E116 or GEM) means for E10. kWorking is productive
// time, kMaintaining is preventive maintenance, and kIdle and kBlocked are standby. kUnknown means
// that the automation has reported nothing. kOwnState means that the tool has named an E10 state
// itself, as by an ARAMS code or an alarm.
enum class Activity : uint8_t { kUnknown, kIdle, kBlocked, kWorking, kMaintaining, kOwnState };

struct AutomationReport {
  Activity activity = Activity::kUnknown;
  Notes notes;
  // These are as in a StateReport, and are used only with kOwnState.
  StateCode code;
  BasicState attempted = BasicState::kUntracked;
  bool operator==(const AutomationReport&) const = default;
};

struct Event {
  std::string entity;
  Micros time = 0;
  std::optional<StateReport> state;
  std::optional<CycleReport> cycles;
  std::optional<AutomationReport> automation;
  bool heartbeat = false;  // The host is alive, and has reported all changes up to `time`.
  bool operator==(const Event&) const = default;
};

}  // namespace fabtrack::e10

#endif  // FABTRACK_CORE_E10_EVENT_H_
