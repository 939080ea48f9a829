// Makes clusters, and moves database files into and out of them. No daemon may have the file open.

#ifndef FABTRACK_SERVER_CLUSTER_FORMATION_H_
#define FABTRACK_SERVER_CLUSTER_FORMATION_H_

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "core/e10/timeline.h"
#include "server/cluster/etcd.h"
#include "storage/cluster_mark.h"
#include "storage/migration.h"

namespace fabtrack::server {

// Where a database file stands.
struct FileStanding {
  std::optional<storage::ClusterMark> cluster;
  e10::Revision last = 0;  // The last revision of its journal.
};

// Makes the file if it is missing, and upgrades one of an older format.
absl::StatusOr<FileStanding> InspectFile(const std::string& path, const storage::UpgradeLog& log);

// Gives the cluster of that name, after making an empty one if etcd has none.
absl::StatusOr<storage::ClusterMark> FindOrFormCluster(Etcd& etcd, const std::string& name);

absl::Status MarkFile(const std::string& path, const storage::ClusterMark& cluster);

// Makes a new cluster whose history is that of the file, and marks the file, whatever mark it had.
// If etcd has a cluster of that name, the error is FAILED_PRECONDITION while any of its nodes runs,
// and ALREADY_EXISTS if it has stored anything, unless `replace` is set.
absl::StatusOr<FileStanding> InitCluster(Etcd& etcd, const std::string& name,
                                         const std::string& path, bool replace);

// Removes the file's mark, so that a single daemon can write it, and says where it stood before.
// FAILED_PRECONDITION if it has none.
absl::StatusOr<FileStanding> DetachFile(const std::string& path);

// Has the cluster forget a node that is gone for good, which would otherwise hold up trimming and
// new formats. NOT_FOUND if there is no such node, and FAILED_PRECONDITION if it is running.
absl::Status ForgetNode(Etcd& etcd, const std::string& name, const std::string& node);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_CLUSTER_FORMATION_H_
