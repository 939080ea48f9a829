// The keys of a cluster in etcd, which all begin with /fabtrack/NAME/. Numbers are written with 19
// digits, so that they sort as text.
//
//   id                    The cluster's id.
//   epoch                 The number of the last election.
//   leader                "EPOCH NODE ID", on the leader's lease. Every append and trim checks it.
//   winner                The token of the process that won the last election.
//   head, trimmed         The log has the revisions after `trimmed`, up to `head`.
//   last_start            Changes whenever a node starts or comes back. Every trim checks it.
//   log/REVISION          An Entry, under its last revision.
//   part/UPLOAD/INDEX     A part of an upload, which is bytes that are too many for one value.
//   upload/UPLOAD         Says that the upload has parts, so that it can be found without them.
//   used/UPLOAD           The last revision of the last entry that names the upload.
//   node/NODE             A Node.
//   owner/NODE            The token of the process that last started under that name.
//   present/NODE          On the node's lease.

#ifndef FABTRACK_SERVER_CLUSTER_KEYS_H_
#define FABTRACK_SERVER_CLUSTER_KEYS_H_

#include <cstdint>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "server/cluster/etcd.h"
#include "server/tracker/replicated_log.h"

namespace fabtrack::server {

class ClusterKeys {
 public:
  explicit ClusterKeys(storage::ClusterMark cluster);

  const storage::ClusterMark& cluster() const { return cluster_; }

  // Gives the whole key for one of the table above, such as ("head") or ("node/", "a").
  std::string Key(absl::string_view name, absl::string_view rest = "") const;

  // These are about all keys in a folder, whose name ends with a slash.
  std::string End(absl::string_view folder) const;
  Etcd::Operation GetAll(absl::string_view folder) const;
  Etcd::Operation DeleteAll(absl::string_view folder) const;

  // Holds while etcd has this very cluster.
  Etcd::Condition IsThisCluster() const { return {Key("id"), cluster_.id}; }
  // Returns FAILED_PRECONDITION unless `id`, as read from etcd, is that of this cluster.
  absl::Status CheckId(const std::optional<std::string>& id) const;

  // The fence: holds while `node` leads this very cluster in `epoch`.
  Etcd::Condition Leads(const std::string& node, Epoch epoch) const;

 private:
  storage::ClusterMark cluster_;
  std::string prefix_;
};

std::string SortableNumber(int64_t number);

// FAILED_PRECONDITION if the value is missing or no number.
absl::StatusOr<int64_t> ReadSortableNumber(const std::optional<std::string>& value);

// The error for keys that no node can have left so.
absl::Status DamagedKeys(absl::string_view what);

// 128 random bits in hexadecimal. It is unique, but no secret.
std::string RandomId();

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_CLUSTER_KEYS_H_
