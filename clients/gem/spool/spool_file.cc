#include "clients/gem/spool/spool_file.h"

#include <sqlite3.h>

#include <filesystem>
#include <system_error>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"

namespace fabtrack::gem {
namespace {

constexpr int64_t kSpoolApplicationId = 0x46544753;  // "FTGS"
constexpr int64_t kSpoolFormat = 1;

void BindValue(sqlite3_stmt* statement, int place, int64_t value) {
  sqlite3_bind_int64(statement, place, value);
}

// The bytes are not copied, and must last until the statement is reset.
void BindValue(sqlite3_stmt* statement, int place, const std::string& value) {
  sqlite3_bind_blob64(statement, place, value.data(), value.size(), nullptr);
}

std::string ColumnBytes(sqlite3_stmt* row, int column) {
  const auto* bytes = static_cast<const char*>(sqlite3_column_blob(row, column));
  return bytes == nullptr ? std::string() : std::string(bytes, sqlite3_column_bytes(row, column));
}

}  // namespace

void SpoolFile::Closer::operator()(sqlite3* database) const { sqlite3_close_v2(database); }

void SpoolFile::Closer::operator()(sqlite3_stmt* statement) const { sqlite3_finalize(statement); }

template <class... Values>
absl::Status SpoolFile::Query(const std::string& sql, OnRow on_row, const Values&... values) {
  std::unique_ptr<sqlite3_stmt, Closer>& prepared = statements_[sql];
  if (prepared == nullptr) {
    sqlite3_stmt* made = nullptr;
    if (sqlite3_prepare_v2(database_.get(), sql.c_str(), -1, &made, nullptr) != SQLITE_OK) {
      return LastError();
    }
    prepared.reset(made);
  }
  sqlite3_stmt* const statement = prepared.get();
  const absl::Cleanup reset = [statement] { sqlite3_reset(statement); };
  [[maybe_unused]] int place = 0;
  (BindValue(statement, ++place, values), ...);
  int code = sqlite3_step(statement);
  while (code == SQLITE_ROW && on_row(statement)) code = sqlite3_step(statement);
  return code == SQLITE_ROW || code == SQLITE_DONE ? absl::OkStatus() : LastError();
}

template <class... Values>
absl::Status SpoolFile::Run(const std::string& sql, const Values&... values) {
  const auto pass_over = [](sqlite3_stmt*) { return true; };
  return Query(sql, pass_over, values...);
}

absl::StatusOr<int64_t> SpoolFile::Integer(const std::string& sql) {
  int64_t value = 0;
  const auto take = [&value](sqlite3_stmt* row) {
    value = sqlite3_column_int64(row, 0);
    return false;
  };
  RETURN_IF_ERROR(Query(sql, take));
  return value;
}

absl::Status SpoolFile::LastError() const {
  const bool in_use = sqlite3_errcode(database_.get()) == SQLITE_BUSY;
  return absl::UnavailableError(
      absl::StrCat(path_, ": ",
                   in_use ? "is in use; give each fabtrack-gem a spool of its own"
                          : sqlite3_errmsg(database_.get())));
}

absl::StatusOr<SpoolFile> SpoolFile::Open(const std::string& folder) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) {
    return absl::FailedPreconditionError(
        absl::StrCat(folder, ": cannot make the spool's folder: ", error.message()));
  }
  SpoolFile file;
  // SQLite would read a relative path that starts with "file:" as a URI.
  file.path_ = (std::filesystem::absolute(folder, error) / "spool.db").string();
  sqlite3* database = nullptr;
  const int code = sqlite3_open_v2(file.path_.c_str(), &database,
                                   SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, nullptr);
  file.database_.reset(database);
  const absl::Status status = code == SQLITE_OK ? file.SetUp() : file.LastError();
  if (!status.ok()) return absl::FailedPreconditionError(status.message());
  return file;
}

absl::Status SpoolFile::SetUp() {
  RETURN_IF_ERROR(Run("PRAGMA locking_mode = EXCLUSIVE"));
  ASSIGN_OR_RETURN(const int64_t tables, Integer("SELECT count(*) FROM sqlite_schema"));
  ASSIGN_OR_RETURN(const int64_t application, Integer("PRAGMA application_id"));
  ASSIGN_OR_RETURN(const int64_t format, Integer("PRAGMA user_version"));
  if (tables > 0 && (application != kSpoolApplicationId || format != kSpoolFormat)) {
    return absl::FailedPreconditionError(
        path_ + ": is no spool, or that of a newer fabtrack-gem; it was left as it is");
  }
  // The file shrinks again once an outage is over.
  if (tables == 0) RETURN_IF_ERROR(Run("PRAGMA auto_vacuum = FULL"));
  RETURN_IF_ERROR(Run("PRAGMA journal_mode = WAL"));
  RETURN_IF_ERROR(Run("PRAGMA synchronous = FULL"));
  RETURN_IF_ERROR(Run("PRAGMA journal_size_limit = 16777216"));
  RETURN_IF_ERROR(Run("BEGIN IMMEDIATE"));
  if (tables == 0) {
    RETURN_IF_ERROR(Run(absl::StrCat("PRAGMA application_id = ", kSpoolApplicationId)));
    RETURN_IF_ERROR(Run(absl::StrCat("PRAGMA user_version = ", kSpoolFormat)));
    for (const char* sql : {
             "CREATE TABLE spool (source TEXT NOT NULL, last_sequence INTEGER NOT NULL)",
             "CREATE TABLE batches (sequence INTEGER PRIMARY KEY, stored_us INTEGER, items BLOB)",
             "CREATE TABLE kept (tool BLOB, key BLOB, value BLOB, PRIMARY KEY (tool, key))",
             "INSERT INTO spool VALUES ('fabtrack-gem-' || lower(hex(randomblob(6))), 0)",
         }) {
      RETURN_IF_ERROR(Run(sql));
    }
  }
  return Run("COMMIT");
}

absl::StatusOr<SpoolFile::Summary> SpoolFile::Summarize() {
  Summary summary;
  const auto take_source = [&summary](sqlite3_stmt* row) {
    summary.source = ColumnBytes(row, 0);
    summary.last_sequence = sqlite3_column_int64(row, 1);
    return false;
  };
  const auto take_kept = [&summary](sqlite3_stmt* row) {
    summary.kept[ColumnBytes(row, 0)][ColumnBytes(row, 1)] = ColumnBytes(row, 2);
    return true;
  };
  RETURN_IF_ERROR(Query("SELECT source, last_sequence FROM spool", take_source));
  RETURN_IF_ERROR(Query("SELECT tool, key, value FROM kept", take_kept));
  ASSIGN_OR_RETURN(summary.batches, Integer("SELECT count(*) FROM batches"));
  ASSIGN_OR_RETURN(summary.bytes, Integer("SELECT sum(length(items)) FROM batches"));
  return summary;
}

absl::StatusOr<std::vector<SpooledBatch>> SpoolFile::ReadAfter(int64_t sequence, size_t bytes) {
  std::vector<SpooledBatch> batches;
  size_t taken = 0;
  const auto take = [&](sqlite3_stmt* row) {
    batches.push_back({.sequence = sqlite3_column_int64(row, 0),
                       .stored = absl::FromUnixMicros(sqlite3_column_int64(row, 1)),
                       .items = ColumnBytes(row, 2)});
    taken += batches.back().items.size();
    return taken < bytes;
  };
  RETURN_IF_ERROR(
      Query("SELECT sequence, stored_us, items FROM batches WHERE sequence > ? ORDER BY sequence",
            take, sequence));
  return batches;
}

absl::Status SpoolFile::Commit(const Changes& changes) {
  absl::Status status = Write(changes);
  // After some errors SQLite has rolled back by itself, and then this fails harmlessly.
  if (!status.ok()) Run("ROLLBACK").IgnoreError();
  return status;
}

absl::Status SpoolFile::Write(const Changes& changes) {
  RETURN_IF_ERROR(Run("BEGIN IMMEDIATE"));
  RETURN_IF_ERROR(Run("DELETE FROM batches WHERE sequence <= ?", changes.remove_through));
  for (const SpooledBatch& batch : changes.added) {
    RETURN_IF_ERROR(Run("REPLACE INTO batches VALUES (?, ?, ?)", batch.sequence,
                        absl::ToUnixMicros(batch.stored), batch.items));
  }
  if (!changes.added.empty()) {
    RETURN_IF_ERROR(Run("UPDATE spool SET last_sequence = ?", changes.added.back().sequence));
  }
  for (const auto& [tool, values] : changes.kept) {
    for (const auto& [key, value] : values) {
      RETURN_IF_ERROR(value.empty() ? Run("DELETE FROM kept WHERE tool = ? AND key = ?", tool, key)
                                    : Run("INSERT INTO kept VALUES (?1, ?2, ?3) "
                                          "ON CONFLICT (tool, key) DO UPDATE SET value = ?3",
                                          tool, key, value));
    }
  }
  return Run("COMMIT");
}

}  // namespace fabtrack::gem
