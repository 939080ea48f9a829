// Derives the histories from the journal. The journal is the log of all that the daemon was told,
// each record under a rising number, its revision. The histories are the tables that queries read.
//
// The work is done in rounds of many records. A round sorts its records' inputs by tool and updates
// each tool once, atomically. It commits between tools, so that incoming batches can be stored
// meanwhile. In the middle of a round, then, tools stand at different revisions. Only the last
// commit moves the revision that all tools have reached; after a crash the round runs again and
// passes over the tools that it had done. A correction (storage/corrections.h) is a round by
// itself.

#ifndef FABTRACK_STORAGE_PROJECTION_H_
#define FABTRACK_STORAGE_PROJECTION_H_

#include <cstddef>
#include <memory>

#include "absl/status/statusor.h"
#include "core/e10/catalog.h"
#include "storage/corrections.h"
#include "storage/journal.h"
#include "storage/write_lock.h"

namespace fabtrack::storage {

// A round ends with the record that takes it past this many journal bytes.
inline constexpr size_t kRoundBytes = size_t{8} << 20;

// Not thread-safe, but the catalogs that it hands out never change.
class Projection {
 public:
  // `histories` may be the journal's own connection, or one to another database.
  Projection(Journal journal, Connection& histories, WriteLock& lock)
      : journal_(journal), histories_(&histories), lock_(&lock) {}

  // Prepares to go on from the stored histories. Returns DATA_LOSS if their catalog is damaged or
  // they are ahead of the journal.
  absl::Status Load();

  // Empties the histories, so that the next round starts at the journal's first record.
  absl::Status Reset();

  // Runs one round, which goes no further than revision `last` and may stop short of it. After an
  // error, call Load() or Reset() before another round; until then catalog() still covers all that
  // is stored.
  absl::Status RunRound(Revision last);

  // The last revision that all tools have reached.
  Revision revision() const { return revision_; }
  const std::shared_ptr<const e10::Catalog>& catalog() const { return catalog_; }

 private:
  absl::Status Correct(const Record& record);

  Journal journal_;
  Connection* histories_;
  WriteLock* lock_;
  Revision revision_ = 0;
  Corrections corrections_;
  std::shared_ptr<const e10::Catalog> catalog_ = std::make_shared<const e10::Catalog>();
};

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_PROJECTION_H_
