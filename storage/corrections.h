// The corrections of a journal, and what follows from those that are in force: which items are
// withdrawn, and which names are aliases.
//
// A correction is a retraction (which may replace an import, or remove an entity), a rename, a
// merge or a retirement. It is in force until a reversal takes it back.

#ifndef FABTRACK_STORAGE_CORRECTIONS_H_
#define FABTRACK_STORAGE_CORRECTIONS_H_

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "absl/types/span.h"
#include "core/e10/aliases.h"
#include "core/e10/names.h"
#include "storage/keyed_records.h"

namespace fabtrack::storage {

// They all stay in memory, revoked ones too.
inline constexpr size_t kMaxCorrections = 100'000;
inline constexpr size_t kMaxEntityChanges = 10'000;

struct Correction {
  std::shared_ptr<const Record> record;  // Its content is a Retraction or an EntityChange.
  std::optional<Entry<Reversal>> reversal;

  Revision id() const { return record->revision; }
  bool in_force() const { return !reversal; }

  // Exactly one of the two is not null.
  const Retraction* retraction() const { return std::get_if<Retraction>(&record->content); }
  const EntityChange* change() const { return std::get_if<EntityChange>(&record->content); }
};

// What a retraction needs to know of a stored event, reading, WIP level or amendment.
struct ItemFacts {
  Revision revision = 0;
  Micros time = 0;
  bool staged = false;  // It counts only while a retraction puts it in force.
  bool is_amendment = false;
};

// Whether `item` does not count. `retractions` are those in force that bear on its name.
bool IsWithdrawn(const ItemFacts& item, absl::Span<const Retraction* const> retractions);

class Corrections {
 public:
  // Reads the corrections as they stood at revision `last`.
  static absl::StatusOr<Corrections> Load(Connection& connection, Revision last);

  // Takes in the next record of a correcting kind. A reversal of nothing in force is passed over.
  void Add(Record record);

  // The revision of the last record that was taken in, or 0.
  Revision last() const { return last_; }

  const std::map<Revision, Correction>& by_id() const { return by_id_; }
  size_t entity_change_count() const { return entity_change_count_; }

  // Returns the correction that `record`, which was taken in, is or takes back; null for none.
  const Correction* SubjectOf(const Record& record) const;

  // Each returns retractions in force: those that bear on what was sent under `name`, and those
  // that bear on WIP levels.
  absl::Span<const Retraction* const> RetractionsOf(absl::string_view name) const;
  absl::Span<const Retraction* const> RetractionsOfWip() const { return of_wip_; }

  // Returns the correction in force that retracts or replaces the import, or null.
  const Correction* WithdrawalOf(Revision import_id) const;

  // Returns the correction by which the import replaced another, revoked or not, or null.
  const Correction* ReplacementBy(Revision import_id) const;

  // Returns the revisions of the retracted batches of which a host's batch with no sequence number
  // is an exact copy. Its FingerprintContent() is asked for only if any such batch is retracted.
  std::vector<Revision> RetractedCopiesOf(absl::FunctionRef<uint64_t()> fingerprint_of_batch) const;

  // Returns the aliases that the renames and merges in force make.
  e10::Aliases MakeAliases() const;

 private:
  using Retractions = std::vector<const Retraction*>;

  void SetInForce(const Correction& correction, bool in_force);

  std::map<Revision, Correction> by_id_;
  Revision last_ = 0;
  size_t entity_change_count_ = 0;
  std::map<Revision, Revision> replacement_by_import_;

  // These index the retractions in force. They point into the records, which copies share.
  e10::NameMap<Retractions> by_name_;
  Retractions of_wip_;
  Retractions with_fingerprints_;
  std::map<Revision, Revision> withdrawal_by_import_;
};

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_CORRECTIONS_H_
