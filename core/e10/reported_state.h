// The state of a directly tracked entity, from what its host and its own automation last said.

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
  PartSet cause;  // The culprits of a derived entity that is down.
  bool operator==(const EntityState&) const = default;
};

// Whether the host's state keeps automation states from applying.
bool Holds(StateCode host);

// Automation states count only in manufacturing time. While the host holds the entity in ENG, SDT,
// UDT or NST they are remembered, and the latest takes over when the host releases it.
struct ReportedState {
  StateCode host;
  Notes host_notes;
  AutomationReport automation;
  bool automation_rules = false;

  void Hear(const StateReport& report);
  void Hear(const AutomationReport& report);

  EntityState Resolve() const;

  bool operator==(const ReportedState&) const = default;
};

}  // namespace fabtrack::e10

#endif  // FABTRACK_CORE_E10_REPORTED_STATE_H_
