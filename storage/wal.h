// Keeps SQLite's write-ahead log (WAL) short. Commits are appended to that log, and must from time
// to time be "folded" into the database file, which SQLite calls a checkpoint. Doing so here, and
// mostly without the write lock, keeps the copying from delaying incoming batches.

#ifndef FABTRACK_STORAGE_WAL_H_
#define FABTRACK_STORAGE_WAL_H_

#include <cstdint>

#include "absl/status/status.h"
#include "storage/sqlite.h"
#include "storage/write_lock.h"

namespace fabtrack::storage {

// It replaces the connection's automatic checkpoints. The connection and the lock must outlive it.
// Not thread-safe.
class WalKeeper {
 public:
  WalKeeper(Connection& connection, WriteLock& lock);
  WalKeeper(const WalKeeper&) = delete;
  WalKeeper& operator=(const WalKeeper&) = delete;
  ~WalKeeper();

  // Whether the log was over its budget of about 16 MiB at the connection's last commit.
  bool due() const;

  // Copies the log into the file, so that the next write starts it afresh. The caller must not hold
  // the write lock. It never waits for readers: what one of them still needs stays for later.
  absl::Status Fold();

 private:
  Connection* connection_;
  WriteLock* lock_;
  int frames_ = 0;
};

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_WAL_H_
