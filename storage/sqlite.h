// SQLite with ownership and absl::Status. A connection serves one thread at a time.
//
// Errors come as RESOURCE_EXHAUSTED for a full disk, DATA_LOSS for a damaged file, UNAVAILABLE for
// a lock that another program holds, and INTERNAL for the rest.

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

struct Blob {
  std::string bytes;
};

// A statement's parameter: NULL, an integer, text or a blob.
using Value = std::variant<std::monostate, int64_t, std::string, Blob>;

// The rows of a running query. What it returns for a row lasts until the next step.
class Cursor {
 public:
  // False after the last row.
  absl::StatusOr<bool> Step();

  int column_count() const;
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

  // Runs any number of statements.
  absl::Status Execute(const std::string& script);

  // These prepare each `sql` once and keep it, so the same text may not run twice at a time.
  // `parameters` must outlive the cursor.
  absl::StatusOr<Cursor> Query(absl::string_view sql, absl::Span<const Value> parameters = {});
  absl::Status Run(absl::string_view sql, absl::Span<const Value> parameters = {});
  absl::Status ForEachRow(absl::string_view sql, absl::Span<const Value> parameters,
                          absl::FunctionRef<absl::Status(const Cursor&)> visit);

  // The first column of the first row; none if that is NULL or there is no row.
  absl::StatusOr<std::optional<int64_t>> Integer(absl::string_view sql,
                                                 absl::Span<const Value> parameters = {});

  // Commits what `write` does, or rolls it back on an error.
  absl::Status Transact(absl::FunctionRef<absl::Status()> write);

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
