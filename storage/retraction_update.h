// Brings the histories up to date when a retraction comes into force or is taken back. It visits
// only the pages and rows in the retraction's period that are no older than its first batch, so its
// cost does not grow with the rest of the history.

#ifndef FABTRACK_STORAGE_RETRACTION_UPDATE_H_
#define FABTRACK_STORAGE_RETRACTION_UPDATE_H_

#include "absl/status/status.h"
#include "core/e10/catalog.h"
#include "storage/corrections.h"
#include "storage/pending_writes.h"

namespace fabtrack::storage {

// `corrections` must already have taken in the record that made the change. It updates `catalog`,
// and queues the writes of the tools that it changed. The caller makes the last commit.
//
// A replacement is written in one transaction, so that not even a reader of the SQL views sees it
// half done. Any other retraction commits between tools, and can simply run again after a crash.
absl::Status ApplyRetraction(Connection& histories, Journal journal, const Retraction& retraction,
                             const Corrections& corrections, e10::Catalog& catalog,
                             PendingWrites& writes);

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_RETRACTION_UPDATE_H_
