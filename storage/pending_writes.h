// Queues SQL writes in memory and then runs them in one short transaction. The slow work of
// deciding what to write is thus done without the write lock, which incoming batches need too.

#ifndef FABTRACK_STORAGE_PENDING_WRITES_H_
#define FABTRACK_STORAGE_PENDING_WRITES_H_

#include <mutex>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "storage/sqlite.h"
#include "storage/write_lock.h"

namespace fabtrack::storage {

// Reads on the connection see a write only once it is committed or "spilled", which means run in a
// transaction that is still open. Destruction drops whatever is not committed. The connection and
// the lock must outlive it. Not thread-safe.
class PendingWrites {
 public:
  PendingWrites(Connection& connection, WriteLock& lock)
      : connection_(&connection), lock_(lock, std::defer_lock) {}
  PendingWrites(const PendingWrites&) = delete;
  PendingWrites& operator=(const PendingWrites&) = delete;
  ~PendingWrites();

  // Queues a statement. Only the pointer `sql` is kept, so it must be a string literal.
  template <typename... Parameter>
  void Add(const char* sql, Parameter&&... parameters) {
    statements_.push_back({sql, sizeof...(parameters)});
    (AddValue(std::forward<Parameter>(parameters)), ...);
  }

  // Bounds memory in the middle of a change that must be atomic: when too much is pending, it takes
  // the lock and writes into a transaction that stays open until Commit.
  absl::Status SpillIfHuge();

  // Commits if about half a megabyte is queued, or if a spill has taken the lock. Call it between
  // two atomic changes, so that other writers never wait long.
  absl::Status CommitIfDue();

  absl::Status Commit();

  // Takes the lock and runs what is queued, so that reads on the connection see it.
  absl::Status Spill();

 private:
  struct Statement {
    const char* sql;
    size_t parameter_count;
  };

  void AddValue(Value value);

  Connection* connection_;
  std::unique_lock<WriteLock> lock_;
  std::vector<Statement> statements_;
  std::vector<Value> values_;
  size_t bytes_ = 0;
};

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_PENDING_WRITES_H_
