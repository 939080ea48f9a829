// The step from file format 1 to 2. It writes each record and receipt again in the tagged form. It
// empties the histories, which the daemon then derives anew before it serves.

#ifndef FABTRACK_STORAGE_MIGRATION_FROM_1_H_
#define FABTRACK_STORAGE_MIGRATION_FROM_1_H_

#include "absl/status/status.h"
#include "storage/migration.h"
#include "storage/sqlite.h"

namespace fabtrack::storage {

// Runs in the caller's transaction. Returns DATA_LOSS if a record that the histories are derived
// from is damaged. Any other damaged record or receipt is carried over as it is and named in the
// log: it stays an error to read, and does not keep the rest of the file from being used.
absl::Status MigrateFromFormat1(Connection& connection, const UpgradeLog& log);

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_MIGRATION_FROM_1_H_
