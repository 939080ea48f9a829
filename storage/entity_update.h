// Brings the histories up to date when a rename, a merge or a retirement comes into force or is
// taken back. Each holds for all time, so the histories of the tools that it touches are written
// anew.

#ifndef FABTRACK_STORAGE_ENTITY_UPDATE_H_
#define FABTRACK_STORAGE_ENTITY_UPDATE_H_

#include "absl/status/statusor.h"
#include "core/e10/catalog.h"
#include "storage/corrections.h"
#include "storage/pending_writes.h"

namespace fabtrack::storage {

// `corrections` must already have taken in the record that made the change, and `stored` is the
// catalog from before it. Returns the new catalog. The caller must commit the writes together.
absl::StatusOr<e10::Catalog> ApplyEntityChange(Connection& histories, Journal journal,
                                               const Corrections& corrections,
                                               const e10::Catalog& stored, PendingWrites& writes);

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_ENTITY_UPDATE_H_
