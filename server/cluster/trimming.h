// Deletes from etcd what the nodes' files hold, since etcd has room only for the journal's tail.
// Once an entry is trimmed, those files are all that is left of acked writes.

#ifndef FABTRACK_SERVER_CLUSTER_TRIMMING_H_
#define FABTRACK_SERVER_CLUSTER_TRIMMING_H_

#include <cstdint>
#include <string>

#include "absl/status/statusor.h"
#include "server/cluster/cluster_view.h"
#include "server/cluster/etcd.h"
#include "server/cluster/etcd_log.h"

namespace fabtrack::server {

// Gives the last revision that may be trimmed, which is never below `view.trimmed`.
//
// That is what every node has, of at least three. If etcd is `over_budget`, nodes that are absent
// or stalled are left behind, as long as two others remain; they must later copy a peer's file. A
// node that is merely slow, or is copying, is always waited for, and the senders are slowed
// instead.
e10::Revision TrimPoint(const ClusterView& view, bool over_budget);

// Deletes the entries up to the trim point, and the uploads that no entry needs. It changes nothing
// unless `node` leads in `epoch`. Returns the revision of etcd up to which to compact.
absl::StatusOr<int64_t> TrimLog(Etcd& etcd, const EtcdLog& log, const std::string& node,
                                Epoch epoch, bool over_budget);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_CLUSTER_TRIMMING_H_
