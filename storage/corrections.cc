#include "storage/corrections.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "absl/algorithm/container.h"
#include "core/base/status_macros.h"

namespace fabtrack::storage {

bool IsWithdrawn(const ItemFacts& item, absl::Span<const Retraction* const> retractions) {
  bool waiting = item.staged;
  for (const Retraction* retraction : retractions) {
    if (item.time < retraction->period.from || item.time >= retraction->period.to) continue;
    if (item.is_amendment && !retraction->removal) continue;
    if (retraction->revisions.Contains(item.revision)) return true;
    waiting = waiting && !retraction->activated.Contains(item.revision);
  }
  return waiting;
}

absl::StatusOr<Corrections> Corrections::Load(Connection& connection, Revision last) {
  std::vector<Record> records;
  for (const int32_t kind :
       {kKindOf<Retraction>.number, kKindOf<EntityChange>.number, kKindOf<Reversal>.number}) {
    ASSIGN_OR_RETURN(std::vector<Record> of_kind,
                     SelectRecords(Journal(connection),
                                   "SELECT revision FROM journal INDEXED BY journal_by_kind "
                                   "WHERE kind = ? AND key IS NOT NULL AND revision <= ?",
                                   kind, {last}));
    absl::c_move(of_kind, std::back_inserter(records));
  }
  std::ranges::sort(records, {}, &Record::revision);
  Corrections corrections;
  for (Record& record : records) corrections.Add(std::move(record));
  return corrections;
}

void Corrections::Add(Record record) {
  last_ = record.revision;
  if (const auto* reversal = std::get_if<Reversal>(&record.content)) {
    const auto found = by_id_.find(reversal->correction);
    if (found == by_id_.end() || !found->second.in_force()) return;
    found->second.reversal = Entry<Reversal>{last_, record.received, *reversal, record.caller};
    SetInForce(found->second, false);
    return;
  }
  const Correction& added = by_id_[last_] = {std::make_shared<const Record>(std::move(record))};
  if (added.change() != nullptr) {
    ++entity_change_count_;
  } else if (added.retraction()->replacement != 0) {
    replacement_by_import_[added.retraction()->replacement] = last_;
  }
  SetInForce(added, true);
}

void Corrections::SetInForce(const Correction& correction, bool in_force) {
  const Retraction* const retraction = correction.retraction();
  if (retraction == nullptr) return;
  const auto update = [&](Retractions& list) {
    if (in_force) {
      list.push_back(retraction);
    } else {
      std::erase(list, retraction);
    }
  };
  for (const std::string& name : retraction->names) update(by_name_[name]);
  if (retraction->selection.entities.empty()) update(of_wip_);
  if (!retraction->fingerprints.empty()) update(with_fingerprints_);

  const Revision import_id = retraction->selection.import_id;
  withdrawal_by_import_.erase(import_id);
  if (in_force && import_id != 0) withdrawal_by_import_[import_id] = correction.id();
}

const Correction* Corrections::SubjectOf(const Record& record) const {
  const auto* reversal = std::get_if<Reversal>(&record.content);
  const auto found = by_id_.find(reversal == nullptr ? record.revision : reversal->correction);
  return found == by_id_.end() ? nullptr : &found->second;
}

absl::Span<const Retraction* const> Corrections::RetractionsOf(absl::string_view name) const {
  const auto found = by_name_.find(name);
  if (found == by_name_.end()) return {};
  return found->second;
}

const Correction* Corrections::WithdrawalOf(Revision import_id) const {
  const auto found = withdrawal_by_import_.find(import_id);
  return found == withdrawal_by_import_.end() ? nullptr : &by_id_.at(found->second);
}

const Correction* Corrections::ReplacementBy(Revision import_id) const {
  const auto found = replacement_by_import_.find(import_id);
  return found == replacement_by_import_.end() ? nullptr : &by_id_.at(found->second);
}

std::vector<Revision> Corrections::RetractedCopiesOf(
    absl::FunctionRef<uint64_t()> fingerprint_of_batch) const {
  std::vector<Revision> copies;
  if (with_fingerprints_.empty()) return copies;
  const uint64_t wanted = fingerprint_of_batch();
  for (const Retraction* retraction : with_fingerprints_) {
    const auto& known = retraction->fingerprints;
    for (auto each = absl::c_lower_bound(known, std::pair(wanted, Revision{0}));
         each != known.end() && each->first == wanted; ++each) {
      copies.push_back(each->second);
    }
  }
  return copies;
}

e10::Aliases Corrections::MakeAliases() const {
  e10::Aliases aliases;
  for (const auto& [id, correction] : by_id_) {
    const EntityChange* const change = correction.change();
    if (change == nullptr || !correction.in_force()) continue;
    if (change->kind == EntityChange::Kind::kRename) {
      aliases.Add(e10::Aliases::Kind::kRename, change->entity, change->target);
    } else if (change->kind == EntityChange::Kind::kMerge) {
      aliases.Add(e10::Aliases::Kind::kMerge, change->entity, change->target);
    }
  }
  return aliases;
}

}  // namespace fabtrack::storage
