// Counts what the daemon has done since it started. The counts are kept only in memory, and are
// served to Prometheus at /metrics.

#ifndef FABTRACK_SERVER_BASE_METERS_H_
#define FABTRACK_SERVER_BASE_METERS_H_

#include <atomic>
#include <cstdint>
#include <map>
#include <mutex>
#include <string>
#include <utility>

#include "absl/status/status.h"
#include "core/base/time.h"

namespace fabtrack::server {

// Thread-safe.
class Meters {
 public:
  // The number of finished calls, by the RPC's name and the status code that they ended with.
  using CallCounts = std::map<std::pair<std::string, absl::StatusCode>, int64_t>;

  void CountCall(const std::string& method, absl::StatusCode code) {
    const std::lock_guard lock(mutex_);
    ++calls_[{method, code}];
  }

  CallCounts calls() const {
    const std::lock_guard lock(mutex_);
    return calls_;
  }

  // An item is an event, a reading or a WIP level. The items of a batch whose sequence number was
  // stored before count only as duplicates.
  std::atomic<int64_t> stored_items = 0;
  std::atomic<int64_t> refused_items = 0;
  std::atomic<int64_t> duplicate_items = 0;

  // These are about scheduled backups. The newest may be from before the daemon started.
  std::atomic<Micros> backup_interval = 0;               // 0 if none are scheduled.
  std::atomic<Micros> newest_backup = kBeginningOfTime;  // When it was begun, if there is one.
  std::atomic<int64_t> saved_backups = 0;
  std::atomic<int64_t> failed_backups = 0;

  std::atomic<bool> reload_refused = false;  // Whether the last reload was.

 private:
  mutable std::mutex mutex_;
  CallCounts calls_;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_BASE_METERS_H_
