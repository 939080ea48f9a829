#include "storage/database.h"

#include <fcntl.h>
#include <sqlite3.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <utility>

#include "absl/memory/memory.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "storage/database_files.h"
#include "storage/journal.h"
#include "storage/schema.h"

namespace fabtrack::storage {
namespace {

// A larger file is only probed on opening, so that a restart does not grow with the history.
constexpr off_t kMaxFullyCheckedBytes = off_t{32} << 20;

// The log is cut back to this whenever it starts afresh.
constexpr int64_t kKeptLogBytes = int64_t{128} << 20;

absl::Status CheckIsSound(Connection& connection, off_t file_bytes) {
  const bool in_full = file_bytes <= kMaxFullyCheckedBytes;
  if (in_full) RETURN_IF_ERROR(CheckStructure(connection));
  const Journal journal(connection);
  RETURN_IF_ERROR(journal.CheckKindsAreKnown());
  ASSIGN_OR_RETURN(const Revision last, journal.LastRevision());
  return journal.CheckFrom(in_full ? 1 : std::max<Revision>(last, 1));
}

// Runs before the switch to a write-ahead log, so that the id is in the file's own header.
absl::Status Create(Connection& connection) {
  return connection.Transact([&]() -> absl::Status {
    RETURN_IF_ERROR(connection.Execute(absl::StrCat("PRAGMA application_id = ", kApplicationId,
                                                    "; PRAGMA user_version = ", kFormatVersion)));
    RETURN_IF_ERROR(CreateJournal(connection));
    return ResetHistories(connection);
  });
}

// Without a write-ahead log, every reader would hold up the acks.
absl::Status StartLog(Connection& connection) {
  const absl::Status status = connection.SetJournalMode("wal");
  if (absl::IsUnimplemented(status)) {
    return absl::FailedPreconditionError(
        absl::StrCat("it cannot have a write-ahead log where it is (", status.message(),
                     "); put it on a local disk"));
  }
  RETURN_IF_ERROR(status);
  // A killed daemon may have written a commit and not synced it, yet its resend will be acked as a
  // duplicate. Folding begins by syncing the log; the rest may fail on a full disk, and can wait.
  connection.Execute("PRAGMA wal_checkpoint").IgnoreError();
  return absl::OkStatus();
}

}  // namespace

absl::Status CheckStructure(Connection& connection) {
  return connection.ForEachRow("PRAGMA quick_check(1)", {}, [](const Cursor& row) {
    if (row.Bytes(0) == "ok") return absl::OkStatus();
    return absl::DataLossError(absl::StrCat("the database is damaged (", Quote(row.Bytes(0)),
                                            "); restore it from a backup"));
  });
}

absl::StatusOr<std::unique_ptr<Database>> Database::Open(const std::string& path, bool create,
                                                         const UpgradeLog& log) {
  const absl::StatusOr<std::string> file = LocateDatabase(path);
  RETURN_IF_ERROR(At(path, file.status()));
  int descriptor = open(path.c_str(), O_RDWR | O_CLOEXEC | (create ? O_CREAT : 0), 0640);
  const bool read_only =
      descriptor < 0 && !create && (errno == EROFS || errno == EACCES || errno == EPERM);
  if (read_only) descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return At(path, SystemError("open the database"));
  auto database = absl::WrapUnique(new Database(*file, descriptor));
  RETURN_IF_ERROR(At(path, database->Prepare(read_only, [&](const std::string& line) {
    log(absl::StrCat(path, ": ", line));
  })));
  return database;
}

Database::Database(std::string path, int descriptor)
    : path_(std::move(path)), descriptor_(descriptor) {}

Database::~Database() {
  if (backup_revision_) LeaveAsBackup().IgnoreError();
  close(descriptor_);
}

absl::Status Database::Prepare(bool read_only, const UpgradeLog& log) {
  if (flock(descriptor_, (read_only ? LOCK_SH : LOCK_EX) | LOCK_NB) != 0) {
    if (errno != EWOULDBLOCK) return SystemError("lock it");
    return absl::FailedPreconditionError(
        "the database is already open in another fabtrack process; if that is a daemon, reach it "
        "with --server");
  }
  struct stat file = {};
  if (fstat(descriptor_, &file) != 0) return SystemError("examine it");
  if (!S_ISREG(file.st_mode)) return absl::FailedPreconditionError("it is not a regular file");
  bool is_backup = false;
  if (file.st_size > 0) {
    ASSIGN_OR_RETURN(const bool has_log_flag, ReadLogFlag(descriptor_));
    is_backup = !has_log_flag;
  }
  if (is_backup && HasLog(path_)) {
    return absl::DataLossError(absl::StrCat(
        "it is a backup, and the write-ahead log beside it is another file's, which would damage "
        "it; move ",
        path_, "-wal away"));
  }
  if (read_only && !is_backup) {
    return absl::FailedPreconditionError(
        "it is read-only, and only a backup can be opened so; get the right to write it, or copy "
        "it with any -wal file");
  }

  ASSIGN_OR_RETURN(const auto connection, Connection::Open(path_));
  // A refused file keeps a log that it came with as it is. An empty one is tidied away.
  sqlite3_db_config(connection->handle(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, HasLog(path_) ? 1 : 0,
                    nullptr);
  // Asked of SQLite, which first undoes a creation that was cut short.
  ASSIGN_OR_RETURN(const auto pages, connection->Integer("PRAGMA page_count"));
  if (pages == 0) RETURN_IF_ERROR(Create(*connection));
  RETURN_IF_ERROR(
      Migrate(*connection, log, [&] { return CheckIsSound(*connection, file.st_size); }));
  if (read_only) return absl::OkStatus();
  RETURN_IF_ERROR(StartLog(*connection));
  if (is_backup) {
    ASSIGN_OR_RETURN(backup_revision_, Journal(*connection).LastRevision());
  }
  return absl::OkStatus();
}

absl::Status Database::LeaveAsBackup() const {
  ASSIGN_OR_RETURN(const auto connection, Connection::Open(path_));
  ASSIGN_OR_RETURN(const Revision last, Journal(*connection).LastRevision());
  return last == backup_revision_ ? connection->SetJournalMode("delete") : absl::OkStatus();
}

absl::StatusOr<std::unique_ptr<Connection>> Database::Connect(Access access) const {
  ASSIGN_OR_RETURN(auto connection, Connection::Open(path_));
  RETURN_IF_ERROR(connection->Execute(
      absl::StrCat("PRAGMA wal_autocheckpoint = 0; PRAGMA secure_delete = OFF;",
                   "PRAGMA journal_size_limit = ", kKeptLogBytes, ";",
                   "PRAGMA synchronous = ", access == Access::kSyncedWrite ? "FULL;" : "NORMAL;",
                   "PRAGMA query_only = ", access == Access::kRead ? "ON" : "OFF")));
  return connection;
}

}  // namespace fabtrack::storage
