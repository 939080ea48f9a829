// The catalog in the database, together with the revision that all histories have reached.

#ifndef FABTRACK_STORAGE_CATALOG_STORE_H_
#define FABTRACK_STORAGE_CATALOG_STORE_H_

#include <set>

#include "absl/status/statusor.h"
#include "core/e10/catalog.h"
#include "storage/pending_writes.h"

namespace fabtrack::storage {

struct StoredCatalog {
  e10::Catalog catalog;
  e10::Revision revision = 0;
};

absl::StatusOr<StoredCatalog> ReadCatalog(Connection& connection);

// Writes the settings, the revision and those tools that have `changed`.
void WriteCatalog(const e10::Catalog& catalog, const std::set<e10::ToolId>& changed,
                  e10::Revision revision, PendingWrites& writes);

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_CATALOG_STORE_H_
