#include "storage/backup.h"

#include <sqlite3.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"

namespace fabtrack::storage {
namespace {

constexpr int kPagesPerStep = 4096;
constexpr int64_t kSpareBytes = int64_t{256} << 20;

absl::Status BackupError(absl::string_view doing) {
  return absl::InternalError(
      absl::StrCat("cannot ", doing, ": ", std::generic_category().message(errno)));
}

absl::Status CheckRoom(const std::string& beside, int64_t bytes) {
  std::error_code error;
  const auto free = static_cast<int64_t>(std::filesystem::space(beside, error).available);
  if (error || free >= bytes + kSpareBytes) return absl::OkStatus();
  return absl::ResourceExhaustedError(absl::StrCat("a backup needs ", (bytes + kSpareBytes) >> 20,
                                                   " MiB free on the database's disk, which has ",
                                                   free >> 20));
}

absl::Status CopyPages(Connection& source, Connection& copy, absl::FunctionRef<bool()> cancelled) {
  RETURN_IF_ERROR(copy.Execute("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF"));
  sqlite3_backup* const backup =
      sqlite3_backup_init(copy.handle(), "main", source.handle(), "main");
  if (backup == nullptr) return copy.Error();
  int result = SQLITE_OK;
  while (result == SQLITE_OK && !cancelled()) result = sqlite3_backup_step(backup, kPagesPerStep);
  if (sqlite3_backup_finish(backup) != SQLITE_OK) return copy.Error();
  return result == SQLITE_DONE ? absl::OkStatus()
                               : absl::CancelledError("the backup was cut short");
}

}  // namespace

absl::StatusOr<BackupCopy> BackupCopy::Make(Connection& source,
                                            absl::FunctionRef<bool()> cancelled) {
  BackupCopy copy;
  ASSIGN_OR_RETURN(const auto size, source.Integer("SELECT page_count * page_size "
                                                   "FROM pragma_page_count, pragma_page_size"));
  copy.size_ = size.value_or(0);
  const std::string database = sqlite3_db_filename(source.handle(), "main");
  RETURN_IF_ERROR(CheckRoom(database, copy.size_));

  std::string path = database + "-copy-XXXXXX";
  copy.file_.reset(fdopen(mkstemp(path.data()), "rb"));
  if (copy.file_ == nullptr) return BackupError("make a scratch file beside the database");
  absl::StatusOr<std::unique_ptr<Connection>> connection = Connection::Open(path);
  unlink(path.c_str());
  RETURN_IF_ERROR(connection.status());
  RETURN_IF_ERROR(CopyPages(source, **connection, cancelled));
  return copy;
}

absl::StatusOr<std::string> BackupCopy::Read(size_t max_bytes) {
  std::string bytes(max_bytes, '\0');
  bytes.resize(std::fread(bytes.data(), 1, bytes.size(), file_.get()));
  if (std::ferror(file_.get()) != 0) return BackupError("read the copy");
  return bytes;
}

}  // namespace fabtrack::storage
