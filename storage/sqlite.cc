#include "storage/sqlite.h"

#include <sqlite3.h>

#include <cerrno>
#include <system_error>

#include "absl/memory/memory.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"

namespace fabtrack::storage {
namespace {

// Only other programs, such as a sqlite3 shell, ever make a connection wait.
constexpr int kBusyTimeoutMilliseconds = 10'000;

constexpr absl::string_view kFailedSync = "the disk did not sync";

// Returns the errno of a quota or a limit on file size that the database or its log has met, or 0.
// The files are asked, since sqlite3_system_errno() is not set when a commit fails.
int LimitMetBy(sqlite3* handle) {
  for (const int which : {SQLITE_FCNTL_JOURNAL_POINTER, SQLITE_FCNTL_FILE_POINTER}) {
    sqlite3_file* file = nullptr;
    sqlite3_file_control(handle, "main", which, static_cast<void*>(&file));
    if (file == nullptr || file->pMethods == nullptr) continue;
    int error = 0;
    file->pMethods->xFileControl(file, SQLITE_FCNTL_LAST_ERRNO, &error);
    if (error == EDQUOT || error == EFBIG) return error;
  }
  return 0;
}

absl::Status ErrorOf(sqlite3* handle) {
  const std::string message = sqlite3_errmsg(handle);
  // SQLite calls only some kinds of a lack of room SQLITE_FULL.
  const int detail = sqlite3_extended_errcode(handle);
  if (detail == SQLITE_IOERR_SHMSIZE) {
    return absl::ResourceExhaustedError("the index of the write-ahead log has no room to grow");
  }
  if (const int limit = detail == SQLITE_IOERR_WRITE ? LimitMetBy(handle) : 0; limit != 0) {
    return absl::ResourceExhaustedError(
        absl::StrCat(message, ": ", std::generic_category().message(limit)));
  }
  if (detail == SQLITE_IOERR_FSYNC) {
    return absl::InternalError(absl::StrCat(kFailedSync, ": ", message));
  }
  switch (sqlite3_errcode(handle)) {
    case SQLITE_FULL:
      return absl::ResourceExhaustedError(message);
    case SQLITE_CORRUPT:
    case SQLITE_NOTADB:
      return absl::DataLossError(
          absl::StrCat("the database is damaged (", message, "); restore it from a backup"));
    case SQLITE_BUSY:
      return absl::UnavailableError("another program holds a lock on the database");
    case SQLITE_IOERR:
    case SQLITE_CANTOPEN:
      if (const int error = sqlite3_system_errno(handle); error != 0) {
        return absl::InternalError(
            absl::StrCat(message, ": ", std::generic_category().message(error)));
      }
      [[fallthrough]];
    default:
      return absl::InternalError(message);
  }
}

int Bind(sqlite3_stmt* statement, int index, const Value& value) {
  if (const auto* integer = std::get_if<int64_t>(&value)) {
    return sqlite3_bind_int64(statement, index, *integer);
  }
  if (const auto* text = std::get_if<std::string>(&value)) {
    return sqlite3_bind_text64(statement, index, text->data(), text->size(), nullptr, SQLITE_UTF8);
  }
  if (const auto* blob = std::get_if<Blob>(&value)) {
    return sqlite3_bind_blob64(statement, index, blob->bytes.data(), blob->bytes.size(), nullptr);
  }
  return sqlite3_bind_null(statement, index);
}

}  // namespace

bool IsFailedSync(const absl::Status& status) {
  return absl::IsInternal(status) && absl::StartsWith(status.message(), kFailedSync);
}

void Cursor::Reset::operator()(sqlite3_stmt* statement) const {
  sqlite3_reset(statement);
  sqlite3_clear_bindings(statement);
}

absl::StatusOr<bool> Cursor::Step() {
  const int result = sqlite3_step(statement_.get());
  if (result == SQLITE_ROW || result == SQLITE_DONE) return result == SQLITE_ROW;
  return ErrorOf(sqlite3_db_handle(statement_.get()));
}

int Cursor::column_count() const { return sqlite3_column_count(statement_.get()); }

bool Cursor::IsNull(int column) const {
  return sqlite3_column_type(statement_.get(), column) == SQLITE_NULL;
}

int64_t Cursor::Integer(int column) const { return sqlite3_column_int64(statement_.get(), column); }

absl::string_view Cursor::Bytes(int column) const {
  const auto* bytes = static_cast<const char*>(sqlite3_column_blob(statement_.get(), column));
  return {bytes, static_cast<size_t>(sqlite3_column_bytes(statement_.get(), column))};
}

void Connection::Close::operator()(sqlite3* handle) const { sqlite3_close(handle); }

void Connection::Close::operator()(sqlite3_stmt* statement) const { sqlite3_finalize(statement); }

absl::StatusOr<std::unique_ptr<Connection>> Connection::Open(const std::string& path) {
  sqlite3* handle = nullptr;
  const int result =
      sqlite3_open_v2(path.c_str(), &handle, SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, nullptr);
  auto connection = absl::WrapUnique(new Connection(handle));
  if (result != SQLITE_OK) return connection->Error();
  sqlite3_busy_timeout(handle, kBusyTimeoutMilliseconds);
  return connection;
}

absl::Status Connection::Execute(const std::string& script) {
  const int result = sqlite3_exec(handle(), script.c_str(), nullptr, nullptr, nullptr);
  return result == SQLITE_OK ? absl::OkStatus() : Error();
}

absl::StatusOr<Cursor> Connection::Query(absl::string_view sql,
                                         absl::Span<const Value> parameters) {
  auto& statement = statements_[sql];
  if (statement == nullptr) {
    sqlite3_stmt* prepared = nullptr;
    if (sqlite3_prepare_v3(handle(), sql.data(), static_cast<int>(sql.size()),
                           SQLITE_PREPARE_PERSISTENT, &prepared, nullptr) != SQLITE_OK) {
      return Error();
    }
    statement.reset(prepared);
  }
  Cursor cursor(statement.get());
  int index = 0;
  for (const Value& parameter : parameters) {
    if (Bind(statement.get(), ++index, parameter) != SQLITE_OK) return Error();
  }
  return cursor;
}

absl::Status Connection::Run(absl::string_view sql, absl::Span<const Value> parameters) {
  return ForEachRow(sql, parameters, [](const Cursor&) { return absl::OkStatus(); });
}

absl::Status Connection::ForEachRow(absl::string_view sql, absl::Span<const Value> parameters,
                                    absl::FunctionRef<absl::Status(const Cursor&)> visit) {
  ASSIGN_OR_RETURN(Cursor cursor, Query(sql, parameters));
  while (true) {
    ASSIGN_OR_RETURN(const bool has_row, cursor.Step());
    if (!has_row) return absl::OkStatus();
    RETURN_IF_ERROR(visit(cursor));
  }
}

absl::StatusOr<std::optional<int64_t>> Connection::Integer(absl::string_view sql,
                                                           absl::Span<const Value> parameters) {
  ASSIGN_OR_RETURN(Cursor cursor, Query(sql, parameters));
  ASSIGN_OR_RETURN(const bool has_row, cursor.Step());
  return has_row && !cursor.IsNull(0) ? std::optional(cursor.Integer(0)) : std::nullopt;
}

absl::Status Connection::Transact(absl::FunctionRef<absl::Status()> write) {
  absl::Status status = Run("BEGIN IMMEDIATE");
  if (status.ok()) status = write();
  if (status.ok()) status = Run("COMMIT");
  if (!status.ok()) Rollback();
  return status;
}

absl::Status Connection::SetJournalMode(absl::string_view mode) {
  std::string kept;
  RETURN_IF_ERROR(
      ForEachRow(absl::StrCat("PRAGMA journal_mode = ", mode), {}, [&](const Cursor& row) {
        kept = std::string(row.Bytes(0));
        return absl::OkStatus();
      }));
  if (kept == mode) return absl::OkStatus();
  return absl::UnimplementedError(
      absl::StrCat("SQLite keeps the journal mode \"", kept, "\" in place of \"", mode, "\""));
}

bool Connection::in_transaction() const { return sqlite3_get_autocommit(handle()) == 0; }

void Connection::Rollback() {
  // SQLite has rolled back by itself whenever this fails.
  if (in_transaction()) Run("ROLLBACK").IgnoreError();
}

absl::Status Connection::Error() const { return ErrorOf(handle()); }

}  // namespace fabtrack::storage
