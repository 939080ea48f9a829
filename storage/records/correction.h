// The records of corrections, which undo people's mistakes, and of taking one back. The id of a
// correction is the revision of its record. storage/corrections.h works out what is in force.

#ifndef FABTRACK_STORAGE_RECORDS_CORRECTION_H_
#define FABTRACK_STORAGE_RECORDS_CORRECTION_H_

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "core/base/time.h"
#include "core/e10/timeline.h"
#include "storage/records/keys.h"
#include "storage/records/revision_set.h"

namespace fabtrack::storage {

// What a user asked to have withdrawn. A field with its default value does not narrow the choice.
struct Selection {
  e10::Revision import_id = 0;
  std::string source;
  e10::Revision first_revision = 0;
  e10::Revision last_revision = 0;
  std::vector<std::string> entities;
  Period period = {kBeginningOfTime, kEndOfTime};
  bool operator==(const Selection&) const = default;
};

// Withdraws the items of `revisions` that were sent under one of `names` and lie within `period`.
// These three were worked out from `selection` when the record was made, so that its meaning does
// not change with later renames. It covers WIP levels too, unless the selection names entities.
struct Retraction {
  Selection selection;
  RevisionSet revisions;
  std::vector<std::string> names;  // Also those of the items of `activated`.
  Period period;                   // It also holds the items of `activated`.

  e10::Revision replacement = 0;  // The import that takes the place of the selected one, or 0.
  RevisionSet activated;          // The batches of that import, which it puts in force.
  bool removal = false;           // It removes the one selected entity, with its amendments.

  // The FingerprintContent() of each covered batch that a host sent with no sequence number, in
  // rising order and with the batch's revision. A resend is known by it.
  std::vector<std::pair<uint64_t, e10::Revision>> fingerprints;

  std::string author;
  std::string grounds;
  bool operator==(const Retraction&) const = default;
};

std::string EncodeContent(const Retraction& retraction);
absl::Status DecodeContent(absl::string_view bytes, Retraction& retraction);
inline std::string KeyOf(const Retraction& retraction) {
  return NumberKey(retraction.selection.import_id);
}

struct EntityChange {
  enum class Kind : uint8_t { kRename, kMerge, kRetirement };

  Kind kind = Kind::kRename;
  std::string entity;
  std::string target;  // For a rename or a merge, the name that `entity` is to stand for.
  Micros time = 0;     // For a retirement, from when.
  std::string author;
  std::string grounds;
  bool operator==(const EntityChange&) const = default;
};

std::string EncodeContent(const EntityChange& change);
absl::Status DecodeContent(absl::string_view bytes, EntityChange& change);
inline std::string KeyOf(const EntityChange& change) { return NameKey(change.entity); }

// Takes back a Retraction or an EntityChange.
struct Reversal {
  e10::Revision correction = 0;
  std::string author;
  std::string grounds;
  bool operator==(const Reversal&) const = default;
};

std::string EncodeContent(const Reversal& reversal);
absl::Status DecodeContent(absl::string_view bytes, Reversal& reversal);
inline std::string KeyOf(const Reversal& reversal) { return NumberKey(reversal.correction); }

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_RECORDS_CORRECTION_H_
