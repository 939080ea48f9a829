// The mark that says which cluster a database belongs to. It keeps the file from being written by a
// single daemon or in another cluster, where its journal would part from that of the other nodes. A
// backup has the mark of its source.

#ifndef FABTRACK_STORAGE_CLUSTER_MARK_H_
#define FABTRACK_STORAGE_CLUSTER_MARK_H_

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "storage/sqlite.h"

namespace fabtrack::storage {

struct ClusterMark {
  std::string name;
  std::string id;  // Random. It tells apart two clusters that have had the same name.

  bool operator==(const ClusterMark&) const = default;
};

// None for a file that belongs to no cluster.
absl::StatusOr<std::optional<ClusterMark>> ReadClusterMark(Connection& connection);

// Replaces the mark, or removes it if `mark` is none, in a transaction of its own.
absl::Status WriteClusterMark(Connection& connection, const std::optional<ClusterMark>& mark);

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_CLUSTER_MARK_H_
