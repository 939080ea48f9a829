// Works out the state of a directly tracked entity, which is one whose states are sent and not
// derived from modules. Two sources speak for it: the host, which sends E10 states, and the tool's
// own automation, which says whether it is working or idle, or names a state of its own.

#ifndef FABTRACK_CORE_E10_REPORTED_STATE_H_
#define FABTRACK_CORE_E10_REPORTED_STATE_H_

#include "core/e10/event.h"
#include "core/e10/layout.h"
#include "core/e10/state.h"

namespace fabtrack::e10 {

// What a history shows for an entity at some instant.
struct EntityState {
  StateCode code;
  Notes notes;
  PartSet cause;  // For a process set or cluster tool that is down, the modules to blame.
  bool operator==(const EntityState&) const = default;
};

// Whether the host's state keeps automation states from applying, as ENG, SDT, UDT and NST do.
bool Holds(StateCode host);

// What the two sources last said. In productive time and standby, the one that spoke last decides.
// While the host holds the entity in ENG, SDT, UDT or NST, automation states are only remembered,
// and the latest takes over when the host sends standby or the request code 0000.
//
// For example, a tool that reports work during a repair stays in UDT. When the host then sends
// standby, the tool is productive.
struct ReportedState {
  StateCode host;
  Notes host_notes;
  AutomationReport automation;
  bool automation_rules = false;  // Whether `automation` decides the state, and not `host`.

  // Each takes in one report. Reports must come in order of time.
  void Hear(const StateReport& report);
  void Hear(const AutomationReport& report);

  // Returns the state that follows from the reports so far, before any amendment.
  EntityState Resolve() const;

  bool operator==(const ReportedState&) const = default;
};

}  // namespace fabtrack::e10

#endif  // FABTRACK_CORE_E10_REPORTED_STATE_H_
