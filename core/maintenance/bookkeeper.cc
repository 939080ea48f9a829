#include "core/maintenance/bookkeeper.h"

#include <optional>
#include <string>

#include "absl/algorithm/container.h"

namespace fabtrack::maintenance {

void Bookkeeper::OnChange(e10::PartId part, Micros time, const e10::Condition& before,
                          const e10::Condition& after) {
  const auto tell = [&](e10::PartId owner, const e10::EntityState& state, Ledger& ledger) {
    std::optional<std::string> pm = ActivityOf(*tool_, *state_, owner, part, after).pm;
    if (pm && pm->empty() && HasOnlyPmsOfModules(owner, part, after)) pm.reset();
    ledger.Enter(time, state.code, state.notes->reason, pm);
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

// Whether `owner` is made of modules, and each of those that is in PM has PM classes of its own.
bool Bookkeeper::HasOnlyPmsOfModules(e10::PartId owner, e10::PartId changed,
                                     const e10::Condition& after) const {
  const e10::Layout& layout = tool_->LayoutOf(state_->definition);
  return e10::IsDerived(layout.RoleOf(owner)) &&
         absl::c_all_of(layout.MembersOf(owner), [&](e10::PartId member) {
           const auto own = ledgers_->find(member);
           return !IsHostsPm(member == changed ? after : state_->parts[member].condition) ||
                  (own != ledgers_->end() && !own->second.stints().empty());
         });
}

void Bookkeeper::OnCycles(e10::PartId part, Micros time, int64_t count, e10::BasicState /*state*/) {
  if (const auto own = ledgers_->find(part); own != ledgers_->end()) {
    own->second.CountCycles(time, count);
  }
}

}  // namespace fabtrack::maintenance
