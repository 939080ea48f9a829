#include "storage/wal.h"

#include <sqlite3.h>

#include <mutex>

#include "core/base/status_macros.h"

namespace fabtrack::storage {
namespace {

constexpr int kBudgetFrames = 4096;  // 16 MiB

}  // namespace

WalKeeper::WalKeeper(Connection& connection, WriteLock& lock)
    : connection_(&connection), lock_(&lock) {
  const auto note_frames = [](void* frames, sqlite3*, const char*, int count) {
    *static_cast<int*>(frames) = count;
    return SQLITE_OK;
  };
  sqlite3_wal_hook(connection.handle(), note_frames, &frames_);
}

WalKeeper::~WalKeeper() { sqlite3_wal_hook(connection_->handle(), nullptr, nullptr); }

bool WalKeeper::due() const { return frames_ > kBudgetFrames; }

absl::Status WalKeeper::Fold() {
  const auto checkpoint = [&] {
    const int result = sqlite3_wal_checkpoint(connection_->handle(), "main");
    return result == SQLITE_OK || result == SQLITE_BUSY ? absl::OkStatus() : connection_->Error();
  };
  frames_ = 0;
  // Each pass copies what was committed during the one before, so the last has little to do.
  RETURN_IF_ERROR(checkpoint());
  RETURN_IF_ERROR(checkpoint());
  const std::lock_guard no_more_commits(*lock_);
  return checkpoint();
}

}  // namespace fabtrack::storage
