#include "storage/database_files.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <system_error>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "storage/schema.h"

namespace fabtrack::storage {
namespace {

// In SQLite's header, the two bytes here are 2 with a write-ahead log and 1 without.
constexpr size_t kLogFlagOffset = 18;
constexpr size_t kApplicationIdOffset = 68;

// 0 for a missing file.
off_t SizeOf(const std::string& path) {
  struct stat file = {};
  return stat(path.c_str(), &file) == 0 ? file.st_size : 0;
}

}  // namespace

absl::StatusOr<std::string> LocateDatabase(const std::string& path) {
  namespace fs = std::filesystem;
  constexpr size_t kMaxLinks = 40;  // Linux follows no more.
  std::error_code ignored;          // Opening the file reports whatever is wrong with its path.
  // An absolute path keeps SQLite from reading a name such as ":memory:" or "file:x" its own way.
  fs::path target = fs::absolute(path, ignored);
  // Links are followed one by one, since the last may lead to a file that has gone.
  std::vector<std::string> links;
  while (links.size() < kMaxLinks && fs::is_symlink(target, ignored)) {
    links.push_back(target);
    target = target.parent_path() / fs::read_symlink(target, ignored);
  }
  const fs::path canonical = fs::weakly_canonical(target, ignored);
  const std::string file = canonical.empty() ? target : canonical;

  for (const std::string& link : links) {
    if (!HasLog(link) || fs::equivalent(link + "-wal", file + "-wal", ignored)) continue;
    return absl::DataLossError(absl::StrCat("the write-ahead log ", link,
                                            "-wal lies beside a symbolic link, where it would be "
                                            "ignored; move it to ",
                                            file, "-wal if it is that file's, or else remove it"));
  }
  if (SizeOf(file) == 0 && HasLog(file)) {
    return absl::DataLossError(absl::StrCat(
        "it is missing or empty, yet has a write-ahead log; restore it, or remove ", file, "-wal"));
  }
  return file;
}

bool HasLog(const std::string& path) { return SizeOf(path + "-wal") > 0; }

absl::StatusOr<bool> ReadLogFlag(int descriptor) {
  std::array<char, 100> header = {};
  if (pread(descriptor, header.data(), header.size(), 0) < 0) return SystemError("read it");
  uint32_t application_id = 0;
  for (size_t i = 0; i < 4; ++i) {
    application_id =
        (application_id << 8U) | static_cast<uint8_t>(header[kApplicationIdOffset + i]);
  }
  if (absl::StartsWith({header.data(), header.size()}, "SQLite format 3") &&
      application_id == kApplicationId) {
    return header[kLogFlagOffset] != 1;
  }
  return absl::FailedPreconditionError(
      "it is not a fabtrack database, or its header is damaged; name another file");
}

absl::Status ClearLogFlag(int descriptor) {
  constexpr std::array<char, 2> kNoLog = {1, 1};
  if (pwrite(descriptor, kNoLog.data(), kNoLog.size(), kLogFlagOffset) != std::ssize(kNoLog)) {
    return SystemError("write the header");
  }
  return absl::OkStatus();
}

// A write that fails for lack of room has used up what there was. So even a little shows that
// somebody has made more.
absl::Status CheckRoomToGrow(const std::string& path) {
  constexpr off_t kGrowthBytes = off_t{1} << 20;
  std::string scratch = path + "-room-XXXXXX";
  const int file = mkostemp(scratch.data(), O_CLOEXEC);
  if (file < 0) return SystemError("make a scratch file beside the database");
  unlink(scratch.c_str());
  const absl::Cleanup close_file = [file] { close(file); };
  // What lies before the offset is a hole, and takes no room.
  errno = posix_fallocate(file, std::max(SizeOf(path), SizeOf(path + "-wal")), kGrowthBytes);
  return errno == 0 ? absl::OkStatus() : SystemError("grow the database");
}

absl::Status SystemError(absl::string_view doing) {
  return absl::FailedPreconditionError(
      absl::StrCat("cannot ", doing, ": ", std::generic_category().message(errno)));
}

}  // namespace fabtrack::storage
