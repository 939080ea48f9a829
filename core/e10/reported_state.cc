#include "core/e10/reported_state.h"

namespace fabtrack::e10 {
namespace {

using enum BasicState;

StateCode CodeOf(const AutomationReport& report) {
  const Activity activity = report.activity;
  if (activity == Activity::kOwnState) return report.code;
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
  automation_rules = was_held && host.basic == kSby && CodeOf(automation).basic != kSby;
}

void ReportedState::Hear(const AutomationReport& report) {
  automation = report;
  automation_rules = !Holds(host);
}

EntityState ReportedState::Resolve() const {
  const StateCode code = automation_rules ? CodeOf(automation) : host;
  if (!code.tracked()) return {code};
  return {code, automation_rules ? automation.notes : host_notes};
}

}  // namespace fabtrack::e10
