#include "core/maintenance/bookkeeper.h"

#include "absl/algorithm/container.h"

namespace fabtrack::maintenance {

void Bookkeeper::OnChange(e10::PartId part, Micros time, const e10::Condition& before,
                          const e10::Condition& after) {
  const auto own = ledgers_->find(part);
  if (own != ledgers_->end()) own->second.Enter(time, after.state.code);

  const std::string& pm_class = after.state.notes->pm_class;
  if (!IsHostsPm(after) || (IsHostsPm(before) && before.state.notes->pm_class == pm_class)) return;
  const e10::Layout& layout = tool_->LayoutOf(state_->definition);
  if (e10::IsDerived(layout.RoleOf(part))) {
    const bool unnamed = absl::c_any_of(layout.MembersOf(part), [&](e10::PartId member) {
      const e10::Condition& condition = state_->parts[member].condition;
      return IsHostsPm(condition) && condition.state.notes->pm_class.empty();
    });
    if (unnamed && own != ledgers_->end()) own->second.StartPm(time, "");
    return;
  }
  for (auto& [owner, ledger] : *ledgers_) {
    if (owner == part || (!pm_class.empty() && e10::IsDerived(layout.RoleOf(owner)) &&
                          absl::c_linear_search(layout.MembersOf(owner), part))) {
      ledger.StartPm(time, pm_class);
    }
  }
}

void Bookkeeper::OnCycles(e10::PartId part, Micros time, int64_t count, e10::BasicState /*state*/) {
  if (const auto own = ledgers_->find(part); own != ledgers_->end()) {
    own->second.CountCycles(time, count);
  }
}

}  // namespace fabtrack::maintenance
