// Derives the histories from the journal, a round of many records at a time.
//
// A round sorts its records' inputs by tool and updates each tool once. It commits as it goes, so
// that acks can get in between, and each tool's update is atomic. Only its last commit moves the
// revision that all tools have reached; after a crash the round runs again and passes over the
// tools that it had done. In the middle of a round, then, tools stand at different revisions.

#ifndef FABTRACK_STORAGE_PROJECTION_H_
#define FABTRACK_STORAGE_PROJECTION_H_

#include <cstddef>
#include <memory>

#include "absl/status/statusor.h"
#include "core/e10/catalog.h"
#include "storage/journal.h"
#include "storage/write_lock.h"

namespace fabtrack::storage {

// A round ends with the record that takes it past this many journal bytes.
inline constexpr size_t kRoundBytes = size_t{8} << 20;

// Sets the settings and definitions of `update`. Returns the tool of each definition.
std::vector<e10::ToolId> ApplyToCatalog(const PlantUpdate& update, Revision revision,
                                        e10::Catalog& catalog);

// Not thread-safe, but the catalogs that it hands out never change.
class Projection {
 public:
  // `histories` may be the journal's own connection, or one to another database.
  Projection(Journal journal, Connection& histories, WriteLock& lock)
      : journal_(journal), histories_(&histories), lock_(&lock) {}

  // Goes on from the stored histories.
  absl::Status Load();

  // Starts again from empty ones.
  absl::Status Reset();

  // Runs one round, which goes no further than revision `last`. After an error only Reset may
  // follow; `catalog` then still covers all that is stored.
  absl::Status RunRound(Revision last);

  Revision revision() const { return revision_; }
  const std::shared_ptr<const e10::Catalog>& catalog() const { return catalog_; }

 private:
  Journal journal_;
  Connection* histories_;
  WriteLock* lock_;
  Revision revision_ = 0;
  std::shared_ptr<const e10::Catalog> catalog_ = std::make_shared<const e10::Catalog>();
};

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_PROJECTION_H_
