// Makes consistent copies of a database that is in use. A copy is one file that needs no
// write-ahead log, so it can be read from read-only media.
//
// Making one fails with RESOURCE_EXHAUSTED, without trying, if it would leave under 256 MiB of its
// disk free.

#ifndef FABTRACK_STORAGE_BACKUP_H_
#define FABTRACK_STORAGE_BACKUP_H_

#include <cstdint>
#include <cstdio>
#include <memory>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "storage/sqlite.h"

namespace fabtrack::storage {

struct BackupSource {
  // The database is copied as this sees it. It must be in a read transaction, and is let go as
  // soon as its pages are copied.
  std::shared_ptr<Connection> connection;
  // Whether to bring the copy's histories up to its journal, which nobody can do once the copy is
  // read-only. Leave it false if the histories are known to be damaged.
  bool complete_histories = false;
};

// What SaveBackup() appends to a file's name until the file is whole.
inline constexpr absl::string_view kPartialBackupSuffix = ".partial";

// Writes a copy, checks its structure, syncs it and only then names it `path`. After an error
// nothing is left of it. The error is CANCELLED if `cancelled` returns true on the way.
absl::Status SaveBackup(BackupSource source, const std::string& path,
                        absl::FunctionRef<bool()> cancelled);

// A copy whose bytes are handed out piece by piece. It is made at the disk's speed into an unlinked
// file beside the database. So a slow client does not keep a read transaction open, and the space
// is freed when this object is destroyed or the process dies.
class BackupCopy {
 public:
  // The error is CANCELLED if `cancelled` returns true on the way.
  static absl::StatusOr<BackupCopy> Make(BackupSource source, absl::FunctionRef<bool()> cancelled);

  int64_t size() const { return size_; }  // In bytes.

  // Returns up to `max_bytes` more of the copy, or an empty string after its end.
  absl::StatusOr<std::string> Read(size_t max_bytes);

 private:
  struct Close {
    void operator()(std::FILE* file) const { static_cast<void>(std::fclose(file)); }
  };

  std::unique_ptr<std::FILE, Close> file_;
  int64_t size_ = 0;
};

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_BACKUP_H_
