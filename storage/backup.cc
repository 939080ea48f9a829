#include "storage/backup.h"

#include <fcntl.h>
#include <sqlite3.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <system_error>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "storage/database.h"
#include "storage/database_files.h"
#include "storage/projection.h"

namespace fabtrack::storage {
namespace {

constexpr int kPagesPerStep = 4096;
constexpr int kInstructionsPerQuestion = 100'000;
constexpr int64_t kSpareBytes = int64_t{256} << 20;

// The copied header has the log flag, and the connection that copied it keeps it in its cache. So
// the work that comes after the flag is cleared needs a connection of its own.
struct CopyConnections {
  std::unique_ptr<Connection> for_pages;
  std::unique_ptr<Connection> for_rows;
};

absl::StatusOr<CopyConnections> ConnectToCopy(const std::string& path) {
  CopyConnections connections;
  ASSIGN_OR_RETURN(connections.for_pages, Connection::Open(path));
  ASSIGN_OR_RETURN(connections.for_rows, Connection::Open(path));
  return connections;
}

absl::Status CutShort() { return absl::CancelledError("the backup was cut short"); }

absl::StatusOr<int64_t> BytesOf(Connection& connection) {
  ASSIGN_OR_RETURN(const auto size, connection.Integer("SELECT page_count * page_size "
                                                       "FROM pragma_page_count, pragma_page_size"));
  return size.value_or(0);
}

absl::Status CheckRoomForCopy(Connection& source, const std::filesystem::path& folder) {
  ASSIGN_OR_RETURN(const int64_t bytes, BytesOf(source));
  std::error_code error;
  const auto free = static_cast<int64_t>(std::filesystem::space(folder, error).available);
  if (error || free >= bytes + kSpareBytes) return absl::OkStatus();
  return absl::ResourceExhaustedError(absl::StrCat("a backup needs ", (bytes + kSpareBytes) >> 20,
                                                   " MiB free in ", folder.string(), ", which has ",
                                                   free >> 20));
}

// A copy that fails is thrown away, so nothing in it needs to be undone.
absl::Status WriteWithoutJournal(Connection& copy) {
  RETURN_IF_ERROR(copy.SetJournalMode("off"));
  return copy.Execute("PRAGMA synchronous = OFF");
}

absl::Status CopyPages(Connection& source, Connection& copy, absl::FunctionRef<bool()> cancelled) {
  sqlite3_backup* const backup =
      sqlite3_backup_init(copy.handle(), "main", source.handle(), "main");
  if (backup == nullptr) return copy.Error();
  int result = SQLITE_OK;
  while (result == SQLITE_OK && !cancelled()) result = sqlite3_backup_step(backup, kPagesPerStep);
  if (sqlite3_backup_finish(backup) != SQLITE_OK) return copy.Error();
  return result == SQLITE_DONE ? absl::OkStatus() : CutShort();
}

absl::Status CompleteHistories(Connection& copy) {
  ASSIGN_OR_RETURN(const Revision last, Journal(copy).LastRevision());
  WriteLock lock;
  Projection projection(Journal(copy), copy, lock);
  RETURN_IF_ERROR(projection.Load());
  while (projection.revision() < last) RETURN_IF_ERROR(projection.RunRound(last));
  return absl::OkStatus();
}

// `descriptor` and `copy` are those of one empty file.
absl::Status FillCopy(BackupSource source, int descriptor, const CopyConnections& copy,
                      absl::FunctionRef<bool()> cancelled) {
  RETURN_IF_ERROR(WriteWithoutJournal(*copy.for_pages));
  RETURN_IF_ERROR(CopyPages(*source.connection, *copy.for_pages, cancelled));
  source.connection.reset();
  RETURN_IF_ERROR(ClearLogFlag(descriptor));
  if (!source.complete_histories) return absl::OkStatus();
  RETURN_IF_ERROR(WriteWithoutJournal(*copy.for_rows));
  return CompleteHistories(*copy.for_rows);
}

// The check reads the whole file, so it asks on the way whether to go on.
absl::Status CheckCopy(Connection& copy, absl::FunctionRef<bool()> cancelled) {
  const auto ask = [](void* function) {
    return (*static_cast<absl::FunctionRef<bool()>*>(function))() ? 1 : 0;
  };
  sqlite3_progress_handler(copy.handle(), kInstructionsPerQuestion, ask, &cancelled);
  const absl::Status status = CheckStructure(copy);
  sqlite3_progress_handler(copy.handle(), 0, nullptr, nullptr);
  return cancelled() ? CutShort() : status;
}

absl::Status SyncFolder(const std::filesystem::path& folder) {
  const int descriptor = open(folder.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return SystemError("open " + folder.string());
  const absl::Cleanup close_folder = [descriptor] { close(descriptor); };
  return fsync(descriptor) == 0 ? absl::OkStatus() : SystemError("sync " + folder.string());
}

}  // namespace

absl::Status SaveBackup(BackupSource source, const std::string& path,
                        absl::FunctionRef<bool()> cancelled) {
  // An absolute path keeps SQLite from reading a name such as "file:x" its own way.
  std::error_code ignored;
  const std::filesystem::path whole = std::filesystem::absolute(path, ignored);
  RETURN_IF_ERROR(CheckRoomForCopy(*source.connection, whole.parent_path()));
  const std::string partial = absl::StrCat(whole.string(), kPartialBackupSuffix);
  const int descriptor = open(partial.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0640);
  if (descriptor < 0) return SystemError("create " + partial);
  const absl::Cleanup tidy = [&] {
    close(descriptor);
    unlink(partial.c_str());
  };
  {
    ASSIGN_OR_RETURN(const CopyConnections copy, ConnectToCopy(partial));
    RETURN_IF_ERROR(FillCopy(std::move(source), descriptor, copy, cancelled));
    RETURN_IF_ERROR(CheckCopy(*copy.for_rows, cancelled));
  }
  if (fsync(descriptor) != 0 || std::rename(partial.c_str(), whole.c_str()) != 0) {
    return SystemError("write " + path);
  }
  return SyncFolder(whole.parent_path());
}

absl::StatusOr<BackupCopy> BackupCopy::Make(BackupSource source,
                                            absl::FunctionRef<bool()> cancelled) {
  const std::filesystem::path database = sqlite3_db_filename(source.connection->handle(), "main");
  RETURN_IF_ERROR(CheckRoomForCopy(*source.connection, database.parent_path()));

  BackupCopy copy;
  std::string path = database.string() + "-copy-XXXXXX";
  const int descriptor = mkstemp(path.data());
  if (descriptor >= 0) copy.file_.reset(fdopen(descriptor, "rb"));
  if (copy.file_ == nullptr) return SystemError("make a scratch file beside the database");
  const absl::StatusOr<CopyConnections> connections = ConnectToCopy(path);
  unlink(path.c_str());
  RETURN_IF_ERROR(connections.status());
  RETURN_IF_ERROR(FillCopy(std::move(source), descriptor, *connections, cancelled));
  ASSIGN_OR_RETURN(copy.size_, BytesOf(*connections->for_rows));
  return copy;
}

absl::StatusOr<std::string> BackupCopy::Read(size_t max_bytes) {
  std::string bytes(max_bytes, '\0');
  bytes.resize(std::fread(bytes.data(), 1, bytes.size(), file_.get()));
  if (std::ferror(file_.get()) != 0) return SystemError("read the copy");
  return bytes;
}

}  // namespace fabtrack::storage
