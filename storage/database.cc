#include "storage/database.h"

#include <fcntl.h>
#include <sqlite3.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <filesystem>
#include <system_error>
#include <utility>

#include "absl/memory/memory.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "storage/journal.h"
#include "storage/schema.h"

namespace fabtrack::storage {
namespace {

// A larger file is only probed on opening, so that a restart does not grow with the history.
constexpr off_t kMaxFullyCheckedBytes = off_t{32} << 20;

// The log is cut back to this whenever it starts afresh.
constexpr int64_t kKeptLogBytes = int64_t{128} << 20;

absl::Status SystemError(absl::string_view doing) {
  return absl::FailedPreconditionError(
      absl::StrCat("cannot ", doing, ": ", std::generic_category().message(errno)));
}

// 0 for a missing file.
off_t SizeOf(const std::string& path) {
  struct stat file = {};
  return stat(path.c_str(), &file) == 0 ? file.st_size : 0;
}

// Reads the header directly, because SQLite may write to a file just by opening it.
absl::Status CheckIsOurs(int descriptor) {
  constexpr size_t kApplicationIdOffset = 68;
  std::array<char, 100> header = {};
  if (pread(descriptor, header.data(), header.size(), 0) < 0) return SystemError("read it");
  uint32_t application_id = 0;
  for (size_t i = 0; i < 4; ++i) {
    application_id =
        (application_id << 8U) | static_cast<uint8_t>(header[kApplicationIdOffset + i]);
  }
  if (absl::StartsWith({header.data(), header.size()}, "SQLite format 3") &&
      application_id == kApplicationId) {
    return absl::OkStatus();
  }
  return absl::FailedPreconditionError(
      "it is not a fabtrack database, or its header is damaged; name another file");
}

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
  // SQLite would delete the log of an empty file, and with it perhaps the only copy of some events.
  if (SizeOf(path) == 0 && SizeOf(path + "-wal") > 0) {
    return At(path, absl::DataLossError("it is missing or empty, yet has a write-ahead log; "
                                        "restore it, or remove the -wal file"));
  }
  const int descriptor = open(path.c_str(), O_RDWR | O_CLOEXEC | (create ? O_CREAT : 0), 0640);
  if (descriptor < 0) return At(path, SystemError("open the database"));
  // An absolute path keeps SQLite from reading a name such as ":memory:" or "file:x" its own way.
  std::error_code ignored;
  auto database =
      absl::WrapUnique(new Database(std::filesystem::absolute(path, ignored), descriptor));
  RETURN_IF_ERROR(At(path, database->Prepare([&](const std::string& line) {
    log(absl::StrCat(path, ": ", line));
  })));
  return database;
}

Database::Database(std::string path, int descriptor)
    : path_(std::move(path)), descriptor_(descriptor) {}

Database::~Database() { close(descriptor_); }

absl::Status Database::Prepare(const UpgradeLog& log) {
  if (flock(descriptor_, LOCK_EX | LOCK_NB) != 0) {
    if (errno != EWOULDBLOCK) return SystemError("lock it");
    return absl::FailedPreconditionError(
        "the database is already open in another fabtrack process; if that is a daemon, reach it "
        "with --server");
  }
  struct stat file = {};
  if (fstat(descriptor_, &file) != 0) return SystemError("examine it");
  if (!S_ISREG(file.st_mode)) return absl::FailedPreconditionError("it is not a regular file");
  if (file.st_size > 0) RETURN_IF_ERROR(CheckIsOurs(descriptor_));

  ASSIGN_OR_RETURN(const auto connection, Connection::Open(path_));
  // A refused file keeps a log that it came with as it is. An empty one is tidied away.
  sqlite3_db_config(connection->handle(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE,
                    SizeOf(path_ + "-wal") > 0 ? 1 : 0, nullptr);
  // Asked of SQLite, which first undoes a creation that was cut short.
  ASSIGN_OR_RETURN(const auto pages, connection->Integer("PRAGMA page_count"));
  if (pages == 0) RETURN_IF_ERROR(Create(*connection));
  RETURN_IF_ERROR(
      Migrate(*connection, log, [&] { return CheckIsSound(*connection, file.st_size); }));
  RETURN_IF_ERROR(connection->Execute("PRAGMA journal_mode = WAL"));
  // A killed daemon may have written a commit and not synced it, yet its resend will be acked as a
  // duplicate. Folding begins by syncing the log; the rest may fail on a full disk, and can wait.
  connection->Execute("PRAGMA wal_checkpoint").IgnoreError();
  return absl::OkStatus();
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
