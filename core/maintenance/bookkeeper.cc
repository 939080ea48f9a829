#include "core/maintenance/bookkeeper.h"

#include "absl/algorithm/container.h"

namespace fabtrack::maintenance {

e10::PartSet PartsWithClasses(const Ledgers& ledgers) {
  e10::PartSet parts;
  for (const auto& [part, ledger] : ledgers) {
    if (!ledger.stints().empty()) parts.push_back(part);
  }
  return parts;
}

void Bookkeeper::OnChange(e10::PartId part, Micros time, const e10::Condition& before,
                          const e10::Condition& after) {
  const auto tell = [&](e10::PartId owner, const e10::EntityState& state, Ledger& ledger) {
    const Activity activity = ActivityOf(*tool_, with_classes_, *state_, owner, part, after);
    ledger.Enter(time, state.code, state.notes->reason, activity.pm);
  };
  if (const auto own = ledgers_->find(part); own != ledgers_->end()) {
    tell(part, after.state, own->second);
  }

  const e10::Layout& layout = tool_->LayoutOf(state_->definition);
  if (e10::IsDerived(layout.RoleOf(part)) || (!IsHostsPm(before) && !IsHostsPm(after))) return;
  for (auto& [owner, ledger] : *ledgers_) {
    if (e10::IsDerived(layout.RoleOf(owner)) &&
        absl::c_linear_search(layout.MembersOf(owner), part)) {
      tell(owner, state_->parts[owner].condition.state, ledger);
    }
  }
}

void Bookkeeper::OnCycles(e10::PartId part, Micros time, int64_t count, e10::BasicState /*state*/) {
  if (const auto own = ledgers_->find(part); own != ledgers_->end()) {
    own->second.CountCycles(time, count);
  }
}

}  // namespace fabtrack::maintenance
