// All that mapping remembers about a tool between one instant and the next.

#ifndef FABTRACK_CORE_E10_TOOL_STATE_H_
#define FABTRACK_CORE_E10_TOOL_STATE_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "core/base/time.h"
#include "core/e10/reported_state.h"
#include "core/e10/timeline.h"

namespace fabtrack::e10 {

// What a failure interrupted. Productive time is uptime too.
enum class FailureKind : uint8_t { kNeither, kUptime, kProductive };

// An unbroken stay in SDT or UDT. One in UDT is a failure.
struct Episode {
  BasicState state = BasicState::kUdt;
  BasicState came_from = BasicState::kUntracked;
  FailureKind kind = FailureKind::kNeither;
  Period period;            // It ends at kEndOfTime while it is open.
  Revision definition = 0;  // The one in force at its start, which says whom it counts for.

  // What has occurred in it so far.
  bool has_equipment_repair = false;  // For a derived entity, in a culprit too.
  bool has_nonequipment_repair = false;
  bool has_pm = false;
  Notes notes;  // The first with a reason, or failing that the first.
  PartSet culprits;

  bool operator==(const Episode&) const = default;
};

// How many of an entity's member modules are in each state that a quantity sums over members.
struct MemberCounts {
  uint16_t down = 0;
  uint16_t failed = 0;
  uint16_t in_pm = 0;
  uint16_t in_equipment_repair = 0;
  uint16_t in_nonequipment_repair = 0;
  bool operator==(const MemberCounts&) const = default;
};

// Everything that decides which quantities an entity's time adds to.
struct Condition {
  EntityState state;
  MemberCounts members;
  FailureKind failure = FailureKind::kNeither;
  bool blocked = false;    // In standby, with E116 BLOCKED as its automation state.
  bool automatic = false;  // In a PM that only its automation reported, such as a clean.
  bool unseen = false;     // An untracked module of a tracked cluster tool.
  bool operator==(const Condition&) const = default;
};

// Whether it is a PM by the host's word: 43xx, or other SDT that names a PM class and is no delay.
inline bool IsHostsPm(const Condition& condition) {
  const StateCode code = condition.state.code;
  if (code.basic != BasicState::kSdt || condition.automatic) return false;
  const bool delayed = code.digit == kNonsupplierDelayDigit || code.digit == kSupplierDelayDigit;
  return code.substate() == Substate::kPreventiveMaintenance ||
         (!condition.state.notes->pm_class.empty() && !delayed);
}

struct PartState {
  ReportedState reported;
  std::vector<AmendmentStart> amendments;  // Those in force, oldest first.
  bool dropped = false;  // A process set that a definition removed, and not heard from since.

  Condition condition;
  Micros since = kBeginningOfTime;        // When `condition.state` last changed.
  Micros basic_since = kBeginningOfTime;  // When its basic state did.
  std::optional<Episode> episode;

  bool operator==(const PartState&) const = default;
};

// The default value is the state at the beginning of time.
struct ToolState {
  Revision definition = 0;
  std::vector<PartState> parts;
  bool operator==(const ToolState&) const = default;
};

}  // namespace fabtrack::e10

#endif  // FABTRACK_CORE_E10_TOOL_STATE_H_
