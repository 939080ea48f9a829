// Stores and loads the catalog: the plant's settings, and the names and definitions of its tools.
// It is stored together with the revision (the number of a journal record) that the histories of
// all tools have reached.

#ifndef FABTRACK_STORAGE_CATALOG_STORE_H_
#define FABTRACK_STORAGE_CATALOG_STORE_H_

#include "absl/status/statusor.h"
#include "core/e10/catalog.h"
#include "storage/pending_writes.h"

namespace fabtrack::storage {

struct StoredCatalog {
  e10::Catalog catalog;
  e10::Revision revision = 0;  // 0 if no record has been applied yet.
};

// Returns DATA_LOSS if the stored catalog is damaged or lacks a tool. The aliases are not stored,
// and are the caller's to set from the journal.
absl::StatusOr<StoredCatalog> ReadCatalog(Connection& connection);

// Queues the writes of one tool that is new or has changed.
void WriteTool(const e10::Tool& tool, PendingWrites& writes);

// Queues the write of the settings, and of the revision that all tools have reached.
void WritePlant(const e10::Catalog& catalog, e10::Revision revision, PendingWrites& writes);

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_CATALOG_STORE_H_
