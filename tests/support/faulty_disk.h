// A SQLite VFS over the real one that can fail on demand, and can say what a power cut would leave.

#ifndef FABTRACK_TESTS_SUPPORT_FAULTY_DISK_H_
#define FABTRACK_TESTS_SUPPORT_FAULTY_DISK_H_

#include <cstdint>
#include <functional>
#include <map>
#include <mutex>
#include <random>
#include <string>
#include <vector>

namespace fabtrack::test {

// While it lives, it is the default VFS of the process. It sees the databases and logs that are
// opened meanwhile, which must start empty and be closed before it goes.
class FaultyDisk {
 public:
  enum class Fault : uint8_t { kNone, kFull, kWriteError, kSyncError };

  // The content of each file, by path.
  using Image = std::map<std::string, std::string>;

  FaultyDisk();
  FaultyDisk(const FaultyDisk&) = delete;
  FaultyDisk& operator=(const FaultyDisk&) = delete;
  ~FaultyDisk();

  // After `operations` more writes and syncs, all of the fault's kind fail.
  void Fail(Fault fault, int64_t operations = 0);

  // `observer` runs before each write and sync, with no other in progress. Set it while none is.
  void BeforeEachOperation(std::function<void(bool is_sync)> observer);

  // For the observer: all that was synced, and a random choice of the sectors written since.
  Image CutPower(std::mt19937& random) const;

 private:
  friend struct FaultyFile;

  struct Change {
    int64_t offset = 0;
    std::string bytes;  // Empty for a truncation to `offset`.
  };

  struct File {
    std::string synced;
    std::vector<Change> unsynced;
  };

  static void Apply(const Change& change, std::string& content);

  // These return SQLite's result code. `real` is called unless a fault comes first.
  int Write(const std::string& path, Change change, const std::function<int()>& real);
  int Sync(const std::string& path);
  void Forget(const std::string& path);

  std::mutex mutex_;
  std::map<std::string, File> files_;
  std::function<void(bool)> observer_;
  Fault fault_ = Fault::kNone;
  int64_t operations_left_ = 0;
};

}  // namespace fabtrack::test

#endif  // FABTRACK_TESTS_SUPPORT_FAULTY_DISK_H_
