// Brings a file of an older format up to this release's.

#ifndef FABTRACK_STORAGE_MIGRATION_H_
#define FABTRACK_STORAGE_MIGRATION_H_

#include <functional>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "storage/sqlite.h"

namespace fabtrack::storage {

// Gets a line for a person when an upgrade starts, after each tenth of it, and when it has ended.
using UpgradeLog = std::function<void(const std::string& line)>;

// Changes a file of an older format in one transaction, so that after an error or a crash it is
// whole in its old format. A file of a later format is refused. `check` runs once the file has the
// current format, but before any change is committed, and can refuse the file.
absl::Status Migrate(Connection& connection, const UpgradeLog& log,
                     absl::FunctionRef<absl::Status()> check);

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_MIGRATION_H_
