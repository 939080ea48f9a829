#include "tests/cluster/site/shim_control.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <stdexcept>
#include <utility>

#include "absl/strings/str_cat.h"
#include "tests/support/files.h"

namespace fabtrack::faults {
namespace {

// It goes from the last write to the first, so each sector ends up as it was at some moment since
// the last sync.
int UndoWrites(const std::string& path, double chance, std::mt19937& random) {
  const std::string kept_path = path + kOldSectorsSuffix;
  if (!std::filesystem::exists(kept_path)) return 0;
  const std::string kept = test::ReadFile(kept_path);
  std::filesystem::remove(kept_path);
  const auto size = static_cast<int64_t>(std::filesystem::file_size(path));
  std::fstream file(path, std::ios::in | std::ios::out | std::ios::binary);
  std::bernoulli_distribution is_lost(chance);
  int lost = 0;
  for (size_t i = kept.size() / sizeof(OldSector); i-- > 0;) {
    OldSector sector;
    std::memcpy(static_cast<void*>(&sector), &kept[i * sizeof(OldSector)], sizeof(OldSector));
    if (sector.offset >= size || !is_lost(random)) continue;
    file.seekp(sector.offset);
    file.write(sector.bytes.data(), std::min(kSectorBytes, size - sector.offset));
    ++lost;
  }
  if (!file.flush()) throw std::runtime_error("cannot write " + path);
  return lost;
}

}  // namespace

ShimControl::ShimControl(std::string folder) : folder_(std::move(folder)) {
  const int file = open((folder_ + "/switches").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600);
  void* shared = MAP_FAILED;
  if (ftruncate(file, sizeof(Switches)) == 0) {
    shared = mmap(nullptr, sizeof(Switches), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  }
  close(file);
  if (shared == MAP_FAILED) throw std::runtime_error("cannot map the switches in " + folder_);
  switches_ = static_cast<Switches*>(shared);
}

ShimControl::~ShimControl() { munmap(switches_, sizeof(Switches)); }

std::vector<std::string> ShimControl::Environment() const {
  return {absl::StrCat("LD_PRELOAD=", FABTRACK_FAULT_SHIM),
          absl::StrCat(kSwitchesVariable, "=", folder_, "/switches"),
          // AddressSanitizer otherwise refuses to be loaded after another library.
          "ASAN_OPTIONS=verify_asan_link_order=0:abort_on_error=1"};
}

int ShimControl::LoseUnsyncedSectors(double chance, std::mt19937& random) const {
  switches_->keep_old_sectors = false;
  switches_->die_at_log_sync = false;
  const std::string database = absl::StrCat(folder_, "/", kDatabaseName);
  // It is only an index of the log, and is never synced.
  std::filesystem::remove(database + "-shm");
  const int lost = UndoWrites(database, chance, random);
  return lost + UndoWrites(database + "-wal", chance, random);
}

}  // namespace fabtrack::faults
