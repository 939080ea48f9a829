#include "core/e10/totals.h"

#include <numeric>
#include <utility>

#include "absl/algorithm/container.h"

namespace fabtrack::e10 {
namespace {

using enum Total;

void CountOwn(const Episode& episode, int sign, Totals& totals) {
  if (episode.state != BasicState::kUdt) return;
  totals[kFailures] += sign;
  if (episode.resumed) totals[kResumedFailures] += sign;
  if (episode.shares_cause) totals[kFailuresSharingCause] += sign;
  if (episode.kind == FailureKind::kNeither) {
    if (episode.came_from == BasicState::kUntracked) totals[kFailuresAfterUntracked] += sign;
    return;
  }
  totals[kUptimeFailures] += sign;
  if (episode.has_equipment_repair) totals[kUptimeEquipmentFailures] += sign;
  if (episode.kind != FailureKind::kProductive) return;
  totals[kProductiveFailures] += sign;
  if (episode.has_equipment_repair) totals[kProductiveEquipmentFailures] += sign;
}

void CountAsMember(const Episode& episode, int sign, Totals& totals) {
  if (!IsDown(episode.came_from)) totals[kModuleContinuousDownEvents] += sign;
  if (episode.has_pm) totals[kModulePmEvents] += sign;
  if (episode.state != BasicState::kUdt) return;
  totals[kModuleFailures] += sign;
  if (episode.has_equipment_repair) {
    totals[kModuleEquipmentRepairs] += sign;
  } else if (episode.has_nonequipment_repair) {
    totals[kModuleNonequipmentRepairs] += sign;
  }
}

}  // namespace

Micros Totals::TimeIn(BasicState state) const {
  const auto* const first = values.begin() + (10 * static_cast<size_t>(state));
  return std::accumulate(first, first + 10, Micros{0});
}

Micros Totals::TrackedTime() const {
  const auto* const end = values.begin() + static_cast<size_t>(kUptimeFailureTime);
  return std::accumulate(values.begin(), end, Micros{0});
}

void Accumulate(const ToolTotals& term, int sign, ToolTotals& sum) {
  for (size_t part = 0; part < term.size(); ++part) {
    for (size_t i = 0; i < Totals::kSize; ++i) sum[part].values[i] += sign * term[part].values[i];
  }
}

void CountEpisode(const Tool& tool, PartId part, const Episode& episode, int sign,
                  ToolTotals& totals) {
  CountOwn(episode, sign, totals[part]);
  const Layout& layout = tool.LayoutOf(episode.definition);
  if (IsDerived(layout.RoleOf(part))) return;
  CountAsMember(episode, sign, totals[part]);
  if (layout.RoleOf(part) != Role::kModule) return;
  CountAsMember(episode, sign, totals[kWholeTool]);
  for (const ProcessSet& set : layout.process_sets) {
    if (set.part && absl::c_binary_search(set.modules, part)) {
      CountAsMember(episode, sign, totals[*set.part]);
    }
  }
}

Tally::Tally(const Tool& tool, Micros start)
    : tool_(&tool), totals_(tool.names.size()), accrued_until_(tool.names.size(), start) {}

void Tally::OnChange(PartId part, Micros time, const Condition& before,
                     const Condition& /*after*/) {
  Accrue(part, before, time);
}

void Tally::OnEpisodeEnd(PartId part, const Episode& episode) {
  CountEpisode(*tool_, part, episode, +1, totals_);
}

void Tally::OnCycles(PartId part, Micros /*time*/, int64_t count, BasicState state) {
  Totals& totals = totals_[part];
  if (IsUp(state)) totals[kUptimeCycles] += count;
  if (state == BasicState::kPrd) totals[kProductiveCycles] += count;
  if (state == BasicState::kSby) totals[kStandbyCycles] += count;
}

void Tally::OnIgnoredState() { ++totals_[kWholeTool][kIgnoredStates]; }

const ToolTotals& Tally::Until(Micros end, const ToolState& state) {
  for (size_t part = 0; part < state.parts.size(); ++part) {
    Accrue(static_cast<PartId>(part), state.parts[part].condition, end);
  }
  return totals_;
}

void Tally::Accrue(PartId part, const Condition& condition, Micros until) {
  const Micros elapsed = until - std::exchange(accrued_until_[part], until);
  Totals& totals = totals_[part];
  if (condition.unseen) totals[kUnseenTime] += elapsed;
  if (!condition.state.code.tracked()) return;
  totals[condition.state.code.substate()] += elapsed;
  if (condition.blocked) totals[kBlockedTime] += elapsed;
  if (condition.failure != FailureKind::kNeither) totals[kUptimeFailureTime] += elapsed;
  if (condition.failure == FailureKind::kProductive) totals[kProductiveFailureTime] += elapsed;

  const MemberCounts& members = condition.members;
  if (members.down == 0) return;
  totals[kModuleDownTime] += members.down * elapsed;
  totals[kModulePmTime] += members.in_pm * elapsed;
  totals[kModuleEquipmentRepairTime] += members.in_equipment_repair * elapsed;
  totals[kModuleNonequipmentRepairTime] += members.in_nonequipment_repair * elapsed;
  if (members.failed > 0) totals[kImpairmentTime] += elapsed;
}

}  // namespace fabtrack::e10
