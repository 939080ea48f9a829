#include "tests/support/faulty_disk.h"

#include <sqlite3.h>

#include <array>
#include <utility>

namespace fabtrack::test {

// SQLite's own file objects are kept, with three of their methods replaced.
struct FaultyFile {
  static inline FaultyDisk* disk = nullptr;
  static inline sqlite3_vfs* real_vfs = nullptr;
  static inline sqlite3_vfs vfs;

  // It lies behind the real file object, in the room that `szOsFile` adds.
  sqlite3_io_methods methods;
  const sqlite3_io_methods* real;
  const char* path;

  static FaultyFile& Of(sqlite3_file* file) {
    return *reinterpret_cast<FaultyFile*>(reinterpret_cast<char*>(file) + real_vfs->szOsFile);
  }

  static int Open(sqlite3_vfs* /*self*/, const char* path, sqlite3_file* file, int flags,
                  int* out) {
    const int result = real_vfs->xOpen(real_vfs, path, file, flags, out);
    if (result != SQLITE_OK || path == nullptr) return result;
    FaultyFile& self = Of(file);
    self = {*file->pMethods, file->pMethods, path};
    self.methods.xWrite = Write;
    self.methods.xTruncate = Truncate;
    self.methods.xSync = Sync;
    file->pMethods = &self.methods;
    return SQLITE_OK;
  }

  static int Delete(sqlite3_vfs* /*self*/, const char* path, int sync_folder) {
    disk->Forget(path);
    return real_vfs->xDelete(real_vfs, path, sync_folder);
  }

  static int Write(sqlite3_file* file, const void* data, int size, sqlite3_int64 offset) {
    return disk->Write(Of(file).path, {offset, std::string(static_cast<const char*>(data), size)},
                       [&] { return Of(file).real->xWrite(file, data, size, offset); });
  }

  static int Truncate(sqlite3_file* file, sqlite3_int64 size) {
    return disk->Write(Of(file).path, {size}, [&] { return Of(file).real->xTruncate(file, size); });
  }

  // The real disk need not sync, as no real power is cut.
  static int Sync(sqlite3_file* file, int /*flags*/) { return disk->Sync(Of(file).path); }
};

FaultyDisk::FaultyDisk() {
  FaultyFile::disk = this;
  FaultyFile::real_vfs = sqlite3_vfs_find(nullptr);
  sqlite3_vfs& vfs = FaultyFile::vfs = *FaultyFile::real_vfs;
  vfs.zName = "faulty";
  vfs.szOsFile += sizeof(FaultyFile);
  vfs.xOpen = FaultyFile::Open;
  vfs.xDelete = FaultyFile::Delete;
  sqlite3_vfs_register(&vfs, /*makeDflt=*/1);
}

FaultyDisk::~FaultyDisk() {
  sqlite3_vfs_unregister(&FaultyFile::vfs);
  sqlite3_vfs_register(FaultyFile::real_vfs, /*makeDflt=*/1);
}

void FaultyDisk::Fail(Fault fault, int64_t operations) {
  const std::lock_guard lock(mutex_);
  fault_ = fault;
  operations_left_ = operations;
}

void FaultyDisk::BeforeEachOperation(std::function<void(bool)> observer) {
  const std::lock_guard lock(mutex_);
  observer_ = std::move(observer);
}

FaultyDisk::Image FaultyDisk::CutPower(std::mt19937& random) const {
  constexpr size_t kSectorBytes = 512;
  // Losing nothing or little leaves the most plausible wreck, so it gets as many tries as losing
  // all.
  constexpr std::array kLossRates = {0.0, 0.001, 0.5, 1.0};
  Image image;
  for (const auto& [path, file] : files_) {
    std::bernoulli_distribution lost(kLossRates[random() % kLossRates.size()]);
    std::string& content = image[path] = file.synced;
    for (const Change& change : file.unsynced) {
      size_t done = 0;
      do {
        const int64_t offset = change.offset + static_cast<int64_t>(done);
        if (!lost(random)) Apply({offset, change.bytes.substr(done, kSectorBytes)}, content);
      } while ((done += kSectorBytes) < change.bytes.size());
    }
  }
  return image;
}

void FaultyDisk::Apply(const Change& change, std::string& content) {
  const size_t end = change.offset + change.bytes.size();
  if (change.bytes.empty() || end > content.size()) content.resize(end);
  content.replace(change.offset, change.bytes.size(), change.bytes);
}

int FaultyDisk::Write(const std::string& path, Change change, const std::function<int()>& real) {
  const std::lock_guard lock(mutex_);
  if (observer_) observer_(false);
  if (--operations_left_ < 0 && !change.bytes.empty()) {
    if (fault_ == Fault::kFull) return SQLITE_FULL;
    if (fault_ == Fault::kWriteError) return SQLITE_IOERR_WRITE;
  }
  files_[path].unsynced.push_back(std::move(change));
  return real();
}

int FaultyDisk::Sync(const std::string& path) {
  const std::lock_guard lock(mutex_);
  if (observer_) observer_(true);
  if (--operations_left_ < 0 && fault_ == Fault::kSyncError) return SQLITE_IOERR_FSYNC;
  File& file = files_[path];
  for (const Change& change : std::exchange(file.unsynced, {})) Apply(change, file.synced);
  return SQLITE_OK;
}

void FaultyDisk::Forget(const std::string& path) {
  const std::lock_guard lock(mutex_);
  files_.erase(path);
}

}  // namespace fabtrack::test
