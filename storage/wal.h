// Keeps the write-ahead log short without holding up acks.

#ifndef FABTRACK_STORAGE_WAL_H_
#define FABTRACK_STORAGE_WAL_H_

#include <cstdint>

#include "absl/status/status.h"
#include "storage/sqlite.h"
#include "storage/write_lock.h"

namespace fabtrack::storage {

// Serves one thread, on a connection that it does not own.
class WalKeeper {
 public:
  WalKeeper(Connection& connection, WriteLock& lock);
  WalKeeper(const WalKeeper&) = delete;
  WalKeeper& operator=(const WalKeeper&) = delete;
  ~WalKeeper();

  // Whether the log had outgrown its budget at the connection's last commit.
  bool due() const;

  // Moves the log into the file, so that the next write starts it afresh. Most of the copying is
  // done without the write lock. It never waits for readers; what one still needs stays for later.
  absl::Status Fold();

 private:
  Connection* connection_;
  WriteLock* lock_;
  int frames_ = 0;
};

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_WAL_H_
