// What a test shares with tests/cluster/shim, the library that it loads into a daemon to give that
// one process a wrong clock and a disk that forgets.

#ifndef FABTRACK_TESTS_CLUSTER_SITE_SWITCHES_H_
#define FABTRACK_TESTS_CLUSTER_SITE_SWITCHES_H_

#include <array>
#include <atomic>
#include <cstdint>

namespace fabtrack::faults {

// Both processes map the file that this variable names. It holds one `Switches`.
inline constexpr const char* kSwitchesVariable = "FABTRACK_FAULT_SWITCHES";

struct Switches {
  // It is added to the time of day. The monotonic clock stays right, as it does when NTP steps.
  std::atomic<int64_t> clock_offset_seconds;
  // While it is set, each write to the database or its write-ahead log first appends what it
  // replaces to a file of `OldSector`, and each sync removes that file.
  std::atomic<bool> keep_old_sectors;
  // If both are set, the daemon is killed as it begins its next sync of the write-ahead log.
  std::atomic<bool> die_at_log_sync;
  // While it is set, no sync returns.
  std::atomic<bool> hang_in_syncs;
};

inline constexpr const char* kDatabaseName = "fab.db";

// The old sectors of a file are kept under its path with this suffix.
inline constexpr const char* kOldSectorsSuffix = ".old-sectors";

inline constexpr int64_t kSectorBytes = 512;

struct OldSector {
  int64_t offset = 0;
  std::array<char, kSectorBytes> bytes{};  // Zeros where the file had not reached.
};

}  // namespace fabtrack::faults

#endif  // FABTRACK_TESTS_CLUSTER_SITE_SWITCHES_H_
