// Brings a file of an older format up to this release's.

#ifndef FABTRACK_STORAGE_MIGRATION_H_
#define FABTRACK_STORAGE_MIGRATION_H_

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "storage/sqlite.h"

namespace fabtrack::storage {

// Turns one format into the next, inside the caller's transaction. One that changes only the
// histories can simply call ResetHistories; the projector then derives them again.
using Migration = absl::Status (*)(Connection&);

// `steps[0]` leads from format 1 to 2, and so on. All that the file needs run in one transaction,
// so it is never left between two formats. A file of a later format is refused.
absl::Status Migrate(Connection& connection, absl::Span<const Migration> steps);

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_MIGRATION_H_
