// The lock that a thread takes before it writes to the database.
//
// SQLite lets one connection write at a time, and waits by polling, which can starve a writer. This
// lock is granted in order of asking. So a batch that waits to be stored always gets in between two
// transactions on the histories, and those get in between two commits of batches.

#ifndef FABTRACK_STORAGE_WRITE_LOCK_H_
#define FABTRACK_STORAGE_WRITE_LOCK_H_

#include <condition_variable>
#include <cstdint>
#include <mutex>

namespace fabtrack::storage {

class WriteLock {
 public:
  void lock() {  // NOLINT(readability-identifier-naming): named for std::unique_lock.
    std::unique_lock guard(mutex_);
    const uint64_t ticket = next_ticket_++;
    turn_.wait(guard, [&] { return serving_ == ticket; });
  }

  void unlock() {  // NOLINT(readability-identifier-naming)
    const std::lock_guard guard(mutex_);
    ++serving_;
    turn_.notify_all();
  }

 private:
  std::mutex mutex_;
  std::condition_variable turn_;
  uint64_t next_ticket_ = 0;
  uint64_t serving_ = 0;
};

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_WRITE_LOCK_H_
