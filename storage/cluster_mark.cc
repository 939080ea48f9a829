#include "storage/cluster_mark.h"

#include "core/base/status_macros.h"

namespace fabtrack::storage {

// Only a marked file has the table.
absl::StatusOr<std::optional<ClusterMark>> ReadClusterMark(Connection& connection) {
  std::optional<ClusterMark> mark;
  ASSIGN_OR_RETURN(const auto marked,
                   connection.Integer("SELECT 1 FROM sqlite_schema WHERE name = 'cluster_mark'"));
  if (!marked) return mark;
  RETURN_IF_ERROR(
      connection.ForEachRow("SELECT name, id FROM cluster_mark", {}, [&](const Cursor& row) {
        mark = ClusterMark{std::string(row.Bytes(0)), std::string(row.Bytes(1))};
        return absl::OkStatus();
      }));
  return mark;
}

absl::Status WriteClusterMark(Connection& connection, const std::optional<ClusterMark>& mark) {
  return connection.Transact([&]() -> absl::Status {
    RETURN_IF_ERROR(connection.Execute("DROP TABLE IF EXISTS cluster_mark"));
    if (!mark) return absl::OkStatus();
    RETURN_IF_ERROR(
        connection.Execute("CREATE TABLE cluster_mark (name TEXT NOT NULL, id TEXT NOT NULL)"));
    return connection.Run("INSERT INTO cluster_mark VALUES (?, ?)", {mark->name, mark->id});
  });
}

}  // namespace fabtrack::storage
