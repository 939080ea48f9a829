// Stands between an unchanged `fabtrackd` and the C library, and obeys the switches of
// tests/cluster/site/switches.h. Each function below takes the place of the one that its `asm`
// label names. libfaketime would not do for the clock: it misses the waits of Abseil, and so of
// gRPC, which give the kernel a time of day.

#include <dlfcn.h>
#include <fcntl.h>
#include <linux/futex.h>
#include <pthread.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdint>
#include <cstdlib>
#include <ctime>
#include <mutex>
#include <string>
#include <vector>

#include "tests/cluster/site/switches.h"

namespace fabtrack::faults {

int ReadClock(clockid_t clock, timespec* time) asm("clock_gettime");
int ReadTimeOfDay(timeval* time, void* zone) asm("gettimeofday");
int WaitUntil(pthread_cond_t* condition, pthread_mutex_t* mutex,
              const timespec* deadline) asm("pthread_cond_timedwait");
int64_t CallKernel(int64_t number, void* first, intptr_t second, void* third,
                   const timespec* fourth, void* fifth, void* sixth) asm("syscall");
ssize_t WriteAt(int descriptor, const void* data, size_t size, int64_t offset) asm("pwrite64");
int SyncData(int descriptor) asm("fdatasync");

namespace {

// The constructors of other libraries may call in before the shared switches are mapped.
Switches all_off;
Switches* switches = &all_off;

// No sync may come between a write and the keeping of what it replaces.
std::mutex disk_mutex;

template <class Function>
Function* Original(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

[[gnu::constructor]] void MapSwitches() {
  // Threads that race to initialise a static wait through `syscall`, so its own comes first.
  CallKernel(SYS_getpid, nullptr, 0, nullptr, nullptr, nullptr, nullptr);
  const char* path = std::getenv(kSwitchesVariable);
  if (path == nullptr) std::abort();
  const int file = open(path, O_RDWR | O_CLOEXEC);
  void* shared = mmap(nullptr, sizeof(Switches), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  if (shared == MAP_FAILED) std::abort();
  close(file);
  switches = static_cast<Switches*>(shared);
}

timespec OnTheKernelsClock(timespec deadline) {
  deadline.tv_sec -= switches->clock_offset_seconds;
  if (deadline.tv_sec < 0) deadline = {};
  return deadline;
}

// Empty unless the descriptor is of the database or of its write-ahead log.
std::string DatabasePathOf(int descriptor) {
  std::array<char, 4096> buffer{};
  const std::string link = "/proc/self/fd/" + std::to_string(descriptor);
  if (readlink(link.c_str(), buffer.data(), buffer.size() - 1) < 0) return "";
  std::string path = buffer.data();
  const std::string name = std::string("/") + kDatabaseName;
  if (!path.ends_with(name) && !path.ends_with(name + "-wal")) path.clear();
  return path;
}

void KeepOldSectors(int descriptor, const std::string& path, int64_t from, int64_t to) {
  std::vector<OldSector> sectors;
  for (int64_t offset = from - (from % kSectorBytes); offset < to; offset += kSectorBytes) {
    OldSector& sector = sectors.emplace_back();
    sector.offset = offset;
    if (pread(descriptor, sector.bytes.data(), sector.bytes.size(), offset) < 0) std::abort();
  }
  const int kept =
      open((path + kOldSectorsSuffix).c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0600);
  if (write(kept, sectors.data(), sectors.size() * sizeof(OldSector)) < 0) std::abort();
  close(kept);
}

}  // namespace

int ReadClock(clockid_t clock, timespec* time) {
  static auto* original = Original<decltype(ReadClock)>("clock_gettime");
  const int result = original(clock, time);
  if (result == 0 && (clock == CLOCK_REALTIME || clock == CLOCK_REALTIME_COARSE)) {
    time->tv_sec += switches->clock_offset_seconds;
  }
  return result;
}

int ReadTimeOfDay(timeval* time, void* /*zone*/) {
  timespec exact{};
  const int result = ReadClock(CLOCK_REALTIME, &exact);
  *time = {.tv_sec = exact.tv_sec, .tv_usec = exact.tv_nsec / 1000};
  return result;
}

int WaitUntil(pthread_cond_t* condition, pthread_mutex_t* mutex, const timespec* deadline) {
  const timespec shifted = OnTheKernelsClock(*deadline);
  return pthread_cond_clockwait(condition, mutex, CLOCK_REALTIME, &shifted);
}

int64_t CallKernel(int64_t number, void* first, intptr_t second, void* third,
                   const timespec* fourth, void* fifth, void* sixth) {
  static auto* original = Original<int64_t(int64_t, ...)>("syscall");
  timespec shifted{};
  if (number == SYS_futex && (second & FUTEX_CLOCK_REALTIME) != 0 && fourth != nullptr) {
    shifted = OnTheKernelsClock(*fourth);
    fourth = &shifted;
  }
  return original(number, first, second, third, fourth, fifth, sixth);
}

ssize_t WriteAt(int descriptor, const void* data, size_t size, int64_t offset) {
  static auto* original = Original<decltype(WriteAt)>("pwrite64");
  if (!switches->keep_old_sectors) return original(descriptor, data, size, offset);
  const std::lock_guard lock(disk_mutex);
  if (const std::string path = DatabasePathOf(descriptor); !path.empty()) {
    KeepOldSectors(descriptor, path, offset, offset + static_cast<int64_t>(size));
  }
  return original(descriptor, data, size, offset);
}

int SyncData(int descriptor) {
  static auto* original = Original<decltype(SyncData)>("fdatasync");
  while (switches->hang_in_syncs) usleep(10'000);
  if (switches->keep_old_sectors) {
    const std::lock_guard lock(disk_mutex);
    const std::string path = DatabasePathOf(descriptor);
    if (switches->die_at_log_sync && path.ends_with("-wal")) kill(getpid(), SIGKILL);
    if (!path.empty()) unlink((path + kOldSectorsSuffix).c_str());
  }
  return original(descriptor);
}

}  // namespace fabtrack::faults
