// Makes a consistent copy of a database that is in use, and hands out its bytes piece by piece.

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

// The copy is made at the disk's speed into an unlinked file beside the database. So a slow client
// does not keep a read transaction open, and the space is freed when this object is destroyed or
// the process dies.
class BackupCopy {
 public:
  // Copies the database as `source` sees it. The caller must hold a read transaction on `source`,
  // and may end it once this returns. Returns RESOURCE_EXHAUSTED without trying if the copy would
  // leave under 256 MiB of the disk free, and CANCELLED if `cancelled` returns true on the way.
  static absl::StatusOr<BackupCopy> Make(Connection& source, absl::FunctionRef<bool()> cancelled);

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
