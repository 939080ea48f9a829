// A thin wrapper of SQLite that frees its handles and reports errors as absl::Status. A connection
// may be used by one thread at a time.
//
// Errors are RESOURCE_EXHAUSTED for a write that found no room, DATA_LOSS for a damaged file,
// UNAVAILABLE for a lock that another program has held for 10 seconds, and INTERNAL for the rest.

#ifndef FABTRACK_STORAGE_SQLITE_H_
#define FABTRACK_STORAGE_SQLITE_H_

#include <cstdint>
#include <initializer_list>
#include <memory>
#include <optional>
#include <string>
#include <variant>

#include "absl/container/flat_hash_map.h"
#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "absl/types/span.h"

struct sqlite3;
struct sqlite3_stmt;

namespace fabtrack::storage {

// Whether `status` is the error of a sync. That is INTERNAL even if a full disk caused it: the
// system may have dropped the data, and yet let the next sync succeed.
bool IsFailedSync(const absl::Status& status);

// Marks a string as bytes, to be bound as a blob and not as text.
struct Blob {
  std::string bytes;
};

// A statement's parameter: NULL, an integer, text or a blob.
using Value = std::variant<std::monostate, int64_t, std::string, Blob>;

// The rows of a running query. It must not outlive its connection.
class Cursor {
 public:
  // Moves to the next row, and must be called before the first. Returns false after the last.
  absl::StatusOr<bool> Step();

  int column_count() const;
  // Columns are numbered from 0. The view that Bytes() returns is valid until the next Step().
  bool IsNull(int column) const;
  int64_t Integer(int column) const;
  absl::string_view Bytes(int column) const;

 private:
  friend class Connection;
  struct Reset {
    void operator()(sqlite3_stmt* statement) const;
  };

  explicit Cursor(sqlite3_stmt* statement) : statement_(statement) {}

  std::unique_ptr<sqlite3_stmt, Reset> statement_;
};

class Connection {
 public:
  // The file must exist. An empty path gives a scratch database that is deleted on closing.
  static absl::StatusOr<std::unique_ptr<Connection>> Open(const std::string& path);

  // Runs any number of statements, which take no parameters.
  absl::Status Execute(const std::string& script);

  // Query() and the functions built on it prepare each `sql` once and keep it, so two cursors on
  // the same text must not be open at once. `parameters` must outlive the cursor.
  absl::StatusOr<Cursor> Query(absl::string_view sql, absl::Span<const Value> parameters = {});
  // Runs one statement to its end, and ignores its rows.
  absl::Status Run(absl::string_view sql, absl::Span<const Value> parameters = {});
  // Calls `visit` for each row, and stops at the first error that it returns.
  absl::Status ForEachRow(absl::string_view sql, absl::Span<const Value> parameters,
                          absl::FunctionRef<absl::Status(const Cursor&)> visit);

  // The first column of the first row; none if that is NULL or there is no row.
  absl::StatusOr<std::optional<int64_t>> Integer(absl::string_view sql,
                                                 absl::Span<const Value> parameters = {});

  // Calls `write` in a new write transaction and commits it, or rolls it back on an error.
  absl::Status Transact(absl::FunctionRef<absl::Status()> write);

  // Sets SQLite's journal mode, which is given in lower case. Returns UNIMPLEMENTED if SQLite keeps
  // another, as it does without an error where the file system cannot support `mode`.
  absl::Status SetJournalMode(absl::string_view mode);

  bool in_transaction() const;

  // Ends the open transaction, if there is one.
  void Rollback();

  // The last error, for callers that use `handle` themselves.
  absl::Status Error() const;
  sqlite3* handle() const { return handle_.get(); }

 private:
  struct Close {
    void operator()(sqlite3* handle) const;
    void operator()(sqlite3_stmt* statement) const;
  };

  explicit Connection(sqlite3* handle) : handle_(handle) {}

  std::unique_ptr<sqlite3, Close> handle_;
  absl::flat_hash_map<std::string, std::unique_ptr<sqlite3_stmt, Close>> statements_;
};

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_SQLITE_H_
