#include "clients/cli/output/cluster_status.h"

#include <algorithm>
#include <cstdint>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "clients/cli/output/table.h"
#include "clients/cli/support/text.h"
#include "proto/support/enum_name.h"

namespace fabtrack::cli {

void WriteClusterStatus(const v1::GetClusterResponse& cluster, std::ostream& out, bool colour) {
  if (cluster.name().empty()) {
    out << "The daemon is not in a cluster.\n";
    return;
  }
  out << Printable(absl::StrCat("Cluster ", cluster.name(), ", as node ", cluster.node(),
                                cluster.quorum() ? " sees it" : " last saw it", ": revision ",
                                cluster.revision(), ", epoch ", cluster.epoch(), "."))
      << "\n\n";
  Table table({{"Node"},
               {"Address"},
               {"Role"},
               {"Revision", Align::kRight},
               {"Lag", Align::kRight},
               {"Version"},
               {"Format", Align::kRight}});
  for (const v1::ClusterNode& node : cluster.nodes()) {
    const Style style = node.role() == v1::ClusterNode::ROLE_LEADER ? kBold : "";
    table.AddRow({node.name(), node.address(),
                  Cell(ShortName(v1::ClusterNode::Role_descriptor(), node.role()), style),
                  absl::StrCat(node.revision()),
                  absl::StrCat(std::max<int64_t>(0, cluster.revision() - node.revision())),
                  node.version(), absl::StrCat(node.format())});
  }
  table.Write(out, colour);
  constexpr double kMebibyte = 1 << 20;
  out << absl::StrFormat("\netcd uses %.1f of %.0f MiB, and has the log after revision %d.\n",
                         cluster.etcd_bytes() / kMebibyte, cluster.etcd_quota_bytes() / kMebibyte,
                         cluster.trimmed_revision());
}

std::vector<std::string> ClusterWarnings(const v1::GetClusterResponse& cluster) {
  std::vector<std::string> warnings;
  if (!cluster.quorum()) return warnings;  // What it last knew may no longer be so.
  if (!cluster.problem().empty()) warnings.push_back(cluster.problem());
  if (cluster.nodes_size() < 3) {
    warnings.emplace_back(
        "fewer than three nodes have joined; start the others, and check that they have the same "
        "`cluster.name` and etcd");
  }
  for (const v1::ClusterNode& node : cluster.nodes()) {
    if (node.stalled()) {
      warnings.push_back(absl::StrCat("node ", node.name(), " runs but is stuck; see its log"));
    }
    if (node.role() != v1::ClusterNode::ROLE_ABSENT) continue;
    warnings.push_back(absl::StrCat("node ", node.name(),
                                    " is absent; start or replace it before another is lost"));
  }
  return warnings;
}

absl::Status CheckClusterTakesWrites(const v1::GetClusterResponse& cluster) {
  if (cluster.name().empty()) return absl::OkStatus();
  if (!cluster.quorum()) return absl::UnavailableError(cluster.problem());
  if (!cluster.leader().empty()) return absl::OkStatus();
  return absl::UnavailableError("the cluster has no leader; if that lasts, see the nodes' logs");
}

}  // namespace fabtrack::cli
