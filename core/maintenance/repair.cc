#include "core/maintenance/repair.h"

#include <algorithm>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"

namespace fabtrack::maintenance {
namespace {

using e10::Substate;

absl::Span<const RepairRule> RepairRulesOf(const Program& program) {
  static const RepairRule& usual = *new RepairRule{.min_duration = 30 * kMinute};
  if (program.renewed_by.empty()) return {&usual, 1};
  return program.renewed_by;
}

bool CountsState(const RepairRule& rule, e10::StateCode code) {
  if (code.basic != e10::BasicState::kUdt) return false;
  if (rule.substates.empty()) {
    return !rule.reasons.empty() || code.substate() == Substate::kEquipmentRepair ||
           code.substate() == Substate::kUdtUnspecified;
  }
  return absl::c_any_of(rule.substates, [&](e10::StateCode listed) {
    return listed.substate() == code.substate() &&
           (listed.refinement == e10::StateCode().refinement ||
            listed.refinement == code.refinement);
  });
}

bool CountsReason(const RepairRule& rule, absl::string_view reason) {
  return rule.reasons.empty() || absl::c_any_of(rule.reasons, [&](const std::string& listed) {
           return absl::EqualsIgnoreCase(listed, reason);
         });
}

}  // namespace

RepairFinder::RepairFinder(const Program& program) : rules_(RepairRulesOf(program)) {}

void RepairFinder::AdvanceTo(Micros time) {
  const Micros from = std::exchange(now_, std::max(now_, time));
  for (Tally& tally : tallies_) {
    if (tally.counting) (is_unspecified_ ? tally.unspecified : tally.specified) += now_ - from;
  }
}

void RepairFinder::Enter(Micros time, e10::StateCode code, absl::string_view reason) {
  AdvanceTo(time);
  if (code.basic == e10::BasicState::kUdt) tallies_.resize(rules_.size());
  is_unspecified_ = code.substate() == Substate::kUdtUnspecified;
  had_unspecified_ |= is_unspecified_;
  had_equipment_repair_ |= code.substate() == Substate::kEquipmentRepair;
  had_nonequipment_repair_ |= code.substate() == Substate::kNonequipmentRepair;
  for (size_t i = 0; i < tallies_.size(); ++i) {
    Tally& tally = tallies_[i];
    tally.counting = CountsState(rules_[i], code) && CountsReason(rules_[i], reason);
    if (!tally.counting) continue;
    tally.start = std::min(tally.start, time);
    tally.has_specified |= !is_unspecified_;
  }
}

std::optional<Repair> RepairFinder::repair() const {
  const bool is_nonequipment = had_nonequipment_repair_ && !had_equipment_repair_;
  Micros start = kEndOfTime;
  for (size_t i = 0; i < tallies_.size(); ++i) {
    const Tally& tally = tallies_[i];
    const bool counts_unspecified =
        !is_nonequipment || CountsState(rules_[i], e10::CodeOf(Substate::kNonequipmentRepair));
    const Micros length = tally.specified + (counts_unspecified ? tally.unspecified : 0);
    if ((counts_unspecified || tally.has_specified) && length >= rules_[i].min_duration) {
      start = std::min(start, tally.start);
    }
  }
  if (start == kEndOfTime) return std::nullopt;
  if (had_equipment_repair_) return Repair{start, Substate::kEquipmentRepair};
  return Repair{start, had_unspecified_ && !is_nonequipment ? Substate::kUdtUnspecified
                                                            : Substate::kNonequipmentRepair};
}

void RepairFinder::Clear() {
  tallies_.clear();
  had_unspecified_ = had_equipment_repair_ = had_nonequipment_repair_ = false;
}

}  // namespace fabtrack::maintenance
