#include "core/e10/reported_state.h"

namespace fabtrack::e10 {
namespace {

using enum BasicState;

StateCode CodeOf(Activity activity) {
  if (activity == Activity::kWorking) return {kPrd};
  if (activity == Activity::kMaintaining) return CodeOf(Substate::kPreventiveMaintenance);
  return {kSby};
}

}  // namespace

bool Holds(StateCode host) {
  return IsDown(host.basic) || host.basic == kEng || host.basic == kNst;
}

void ReportedState::Hear(const StateReport& report) {
  const bool was_held = Holds(host);
  if (report.release) {
    if (was_held || !host.tracked()) {
      host = {kSby};
      host_notes = report.notes;
    }
    automation_rules = automation.activity != Activity::kUnknown;
    return;
  }
  host = report.code;
  host_notes = report.notes;
  if (!host.tracked()) automation = {};
  // Where both say standby the host's word stays, since only it can have a substate.
  automation_rules = was_held && host.basic == kSby && CodeOf(automation.activity).basic != kSby;
}

void ReportedState::Hear(const AutomationReport& report) {
  automation = report;
  automation_rules = !Holds(host);
}

EntityState ReportedState::Resolve() const {
  if (automation_rules) return {CodeOf(automation.activity), automation.notes};
  return {host, host.tracked() ? host_notes : Notes()};
}

}  // namespace fabtrack::e10
