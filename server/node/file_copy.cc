#include "server/node/file_copy.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <memory>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "core/base/monitor.h"
#include "core/base/status_macros.h"
#include "fabtrack/v1/admin.pb.h"
#include "server/cluster/formation.h"
#include "storage/database_files.h"

namespace fabtrack::server {
namespace {

constexpr const char* kUnfinishedCopySuffix = ".joining";

absl::Status RemoveLogOf(const std::string& path) {
  for (const char* suffix : {"-wal", "-shm"}) {
    const std::string name = path + suffix;
    if (unlink(name.c_str()) != 0 && errno != ENOENT) return storage::SystemError("remove " + name);
  }
  return absl::OkStatus();
}

absl::Status SyncToDisk(const std::string& path) {
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) return storage::SystemError("open " + path);
  const absl::Cleanup close_file = [file] { close(file); };
  return fsync(file) == 0 ? absl::OkStatus() : storage::SystemError("sync " + path);
}

absl::Status WriteWhole(int file, absl::string_view bytes, const std::string& path) {
  while (!bytes.empty()) {
    const ssize_t written = write(file, bytes.data(), bytes.size());
    if (written < 0) return storage::SystemError("write " + path);
    bytes.remove_prefix(static_cast<size_t>(written));
  }
  return absl::OkStatus();
}

absl::Status Download(PeerCall& backup, const std::string& path, mode_t mode,
                      absl::FunctionRef<bool()> cancelled) {
  const int file = open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, mode);
  if (file < 0) return storage::SystemError("create " + path);
  const absl::Cleanup close_file = [file] { close(file); };
  const auto check = [&] { return cancelled() ? Cancelled() : absl::OkStatus(); };
  int64_t received = 0;
  v1::BackupResponse piece;
  while (true) {
    RETURN_IF_ERROR(check());
    ASSIGN_OR_RETURN(const Feed::Step step, backup.Await(piece, check));
    if (step == Feed::Step::kEnd) break;
    RETURN_IF_ERROR(WriteWhole(file, piece.data(), path));
    received += std::ssize(piece.data());
  }
  if (received == 0 || received != piece.total_bytes()) {
    return absl::DataLossError(absl::StrCat("the backup ended after ", received, " bytes"));
  }
  return fsync(file) == 0 ? absl::OkStatus() : storage::SystemError("sync " + path);
}

}  // namespace

absl::Status CopyFileOfPeer(Peers& peers, const std::string& address, const std::string& path,
                            absl::FunctionRef<bool()> cancelled) {
  const auto quiet = [](const std::string&) {};
  ASSIGN_OR_RETURN(const FileStanding own, InspectFile(path, quiet));
  ASSIGN_OR_RETURN(const std::string target, storage::LocateDatabase(path));
  struct stat facts = {};
  if (stat(target.c_str(), &facts) != 0) return storage::SystemError("read " + target);

  const std::string copy = target + kUnfinishedCopySuffix;
  const auto discard = [&] {
    RemoveLogOf(copy).IgnoreError();
    unlink(copy.c_str());
  };
  discard();  // What a daemon left that was killed at this.
  const absl::Cleanup discard_at_last = [&] { discard(); };
  const auto* service = v1::BackupRequest::descriptor()->file()->service(0);
  ASSIGN_OR_RETURN(
      const std::unique_ptr<PeerCall> backup,
      peers.Start(address, *service->FindMethodByName("Backup"), {}, v1::BackupRequest()));
  RETURN_IF_ERROR(Download(*backup, copy, facts.st_mode & ACCESSPERMS, cancelled));

  ASSIGN_OR_RETURN(const FileStanding fetched, InspectFile(copy, quiet));
  if (!fetched.cluster || (own.cluster && fetched.cluster != own.cluster)) {
    return absl::FailedPreconditionError("its file is not of this cluster");
  }
  if (fetched.last < own.last) {
    return absl::FailedPreconditionError(
        absl::StrCat("its file ends at revision ", fetched.last, ", and this one's at ", own.last));
  }
  // Closing a file moves its log into it, unless another program has it open.
  if (storage::HasLog(target) || storage::HasLog(copy)) {
    return absl::FailedPreconditionError(absl::StrCat("another program has ", target, " open"));
  }
  RETURN_IF_ERROR(RemoveLogOf(target));
  if (std::rename(copy.c_str(), target.c_str()) != 0)
    return storage::SystemError("replace " + target);
  return SyncToDisk(std::filesystem::path(target).parent_path());
}

}  // namespace fabtrack::server
