// Everything that the mapper (tool_mapper.h) remembers about a tool between one instant and the
// next. Mapping can resume from a saved ToolState without reading any earlier event.
//
// SDT and UDT are scheduled and unscheduled downtime, and PM is preventive maintenance. A derived
// entity is a process set or cluster tool, whose states are worked out from those of its modules.

#ifndef FABTRACK_CORE_E10_TOOL_STATE_H_
#define FABTRACK_CORE_E10_TOOL_STATE_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "core/base/time.h"
#include "core/e10/reported_state.h"
#include "core/e10/timeline.h"

namespace fabtrack::e10 {

// What a failure interrupted, judged by the state before it and by any state that the entity was
// trying to enter. Productive time is uptime too, so kProductive also counts as kUptime. kNeither
// is, for example, a failure that follows SDT.
enum class FailureKind : uint8_t { kNeither, kUptime, kProductive };

// Untracked time shorter than this, between two failures, is more likely a host's restart than the
// end of a repair.
inline constexpr Micros kShortGap = 5 * kMinute;

// An unbroken stay in SDT or in UDT, which a change of substate does not end. An episode in UDT is
// a failure.
struct Episode {
  BasicState state = BasicState::kUdt;
  BasicState came_from = BasicState::kUntracked;
  FailureKind kind = FailureKind::kNeither;
  Period period;  // It ends at kEndOfTime while it is open.
  // The tool's definition at the episode's start. It decides which process sets a module's episode
  // counts for.
  Revision definition = 0;
  // It would be a part of the failure before it, but for untracked time shorter than kShortGap.
  bool resumed = false;
  // It is a derived entity's failure, and every module failure that causes it has stopped that
  // entity before. That happens when one chamber works on and off while another is down.
  bool shares_cause = false;

  // The kinds of work that the episode has had so far. For a derived entity, an equipment repair of
  // one of its culprits counts too.
  bool has_equipment_repair = false;
  bool has_nonequipment_repair = false;
  bool has_pm = false;
  Notes notes;  // The first notes in it that have a reason, or failing that the first of any kind.
  PartSet culprits;  // For a derived entity, every module that has been to blame during it.

  bool operator==(const Episode&) const = default;
};

// How many of an entity's members are in each kind of downtime. The members of a derived entity are
// its modules, and any other entity is its own only member.
struct MemberCounts {
  uint16_t down = 0;    // In SDT or UDT.
  uint16_t failed = 0;  // In UDT.
  uint16_t in_pm = 0;
  uint16_t in_equipment_repair = 0;
  uint16_t in_nonequipment_repair = 0;
  bool operator==(const MemberCounts&) const = default;
};

// Everything that decides which quantities an entity's time adds to.
struct Condition {
  EntityState state;
  MemberCounts members;
  // The kind of the failure under way, or kNeither if there is none.
  FailureKind failure = FailureKind::kNeither;
  bool blocked = false;    // In standby, with E116 BLOCKED as its automation state.
  bool automatic = false;  // In a PM that only its automation reported, such as a clean.
  bool unseen = false;     // An untracked module of a tracked cluster tool.
  bool operator==(const Condition&) const = default;
};

// Whether the entity is in a PM by the word of the host or an amendment, and not only of its own
// automation. That is a code 43xx, or any other SDT that names a PM class and is not a delay.
inline bool IsHostsPm(const Condition& condition) {
  const StateCode code = condition.state.code;
  if (code.basic != BasicState::kSdt || condition.automatic) return false;
  const bool delayed = code.digit == kNonsupplierDelayDigit || code.digit == kSupplierDelayDigit;
  return code.substate() == Substate::kPreventiveMaintenance ||
         (!condition.state.notes->pm_class.empty() && !delayed);
}

// What the mapper remembers about one entity of the tool.
struct PartState {
  ReportedState reported;
  std::vector<AmendmentStart> amendments;  // Those in force, oldest first.
  bool dropped = false;  // A process set that a definition removed, and not heard from since.

  Condition condition;
  Micros since = kBeginningOfTime;        // When `condition.state` last changed.
  Micros basic_since = kBeginningOfTime;  // When its basic state last changed.
  std::optional<Episode> episode;         // The open episode, if the entity is down.
  // Its basic state began when a failure ended, because it or a culprit became untracked.
  bool failure_cut = false;
  // For a derived entity, the modules whose present failure has been a cause of one of its own.
  PartSet known_causes;

  bool operator==(const PartState&) const = default;
};

// The default value is the state at the beginning of time.
struct ToolState {
  Revision definition = 0;       // The revision of the definition in force, or 0 for none.
  std::vector<PartState> parts;  // Indexed by PartId.
  bool operator==(const ToolState&) const = default;
};

}  // namespace fabtrack::e10

#endif  // FABTRACK_CORE_E10_TOOL_STATE_H_
