// A consistent copy of a database, to be read at leisure.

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

// The copy is made at the disk's speed into a file with no name beside the database. So a slow
// reader holds no snapshot, and nothing is left behind whatever happens.
class BackupCopy {
 public:
  // The caller holds a read transaction on `source`. It is RESOURCE_EXHAUSTED, and does not try, if
  // the copy could fill the disk under the journal.
  static absl::StatusOr<BackupCopy> Make(Connection& source, absl::FunctionRef<bool()> cancelled);

  int64_t size() const { return size_; }

  // The next bytes; none after the last.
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
