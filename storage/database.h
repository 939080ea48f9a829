// A database file, held by its one writer.

#ifndef FABTRACK_STORAGE_DATABASE_H_
#define FABTRACK_STORAGE_DATABASE_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "storage/migration.h"
#include "storage/sqlite.h"
#include "storage/write_lock.h"

namespace fabtrack::storage {

// Has SQLite read the whole file. DATA_LOSS if its structure is broken.
absl::Status CheckStructure(Connection& connection);

// Thread-safe. It must outlive its connections.
class Database {
 public:
  enum class Access : uint8_t {
    kRead,
    kSyncedWrite,    // A commit is on disk when it returns.
    kUnsyncedWrite,  // A power cut may undo the last commits, but each whole and the latest first.
  };

  // Takes the file's lock, and with `create` makes the file if it is missing. A file that is in
  // use, foreign, newer or visibly damaged is refused and left as it was. One of an older format is
  // upgraded. Without `create`, a backup may be read-only, and every write to it then fails.
  static absl::StatusOr<std::unique_ptr<Database>> Open(
      const std::string& path, bool create, const UpgradeLog& log = [](const std::string&) {});

  Database(const Database&) = delete;
  Database& operator=(const Database&) = delete;
  // A backup whose journal has not grown is left fit for read-only media again.
  ~Database();

  // No connection moves the write-ahead log into the file by itself; see wal.h.
  absl::StatusOr<std::unique_ptr<Connection>> Connect(Access access) const;

  // To be held around every write transaction.
  WriteLock& write_lock() { return write_lock_; }

  // It is absolute, and has no symbolic links.
  const std::string& path() const { return path_; }

 private:
  Database(std::string path, int descriptor);

  absl::Status Prepare(bool read_only, const UpgradeLog& log);
  absl::Status LeaveAsBackup() const;

  std::string path_;
  int descriptor_;  // Holds the lock. Closing it early would also drop SQLite's own locks.
  std::optional<int64_t> backup_revision_;  // If the file came as a backup, its last revision.
  WriteLock write_lock_;
};

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_DATABASE_H_
