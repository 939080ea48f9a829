#include "server/cluster/cluster_view.h"

#include <algorithm>

#include "absl/algorithm/container.h"
#include "absl/strings/str_split.h"
#include "core/base/status_macros.h"
#include "server/cluster/keys.h"
#include "server/cluster/values.pb.h"

namespace fabtrack::server {

const NodeView* ClusterView::Find(const std::string& node) const {
  const auto found =
      absl::c_find_if(nodes, [&](const NodeView& each) { return each.name == node; });
  return found == nodes.end() ? nullptr : &*found;
}

int32_t ClusterView::CommonFormat() const {
  int32_t common = kLogFormat;
  for (const NodeView& node : nodes) common = std::min(common, node.format);
  return common;
}

absl::StatusOr<ClusterView> ReadCluster(Etcd& etcd, const storage::ClusterMark& cluster) {
  enum Place : uint8_t { kId, kEpoch, kHead, kTrimmed, kLastStart, kLeader, kNodes, kPresent };
  const ClusterKeys keys(cluster);
  const Etcd::Transaction read = {
      .then = {Etcd::Get(keys.Key("id")), Etcd::Get(keys.Key("epoch")), Etcd::Get(keys.Key("head")),
               Etcd::Get(keys.Key("trimmed")), Etcd::Get(keys.Key("last_start")),
               Etcd::Get(keys.Key("leader")), keys.GetAll("node/"), keys.GetAll("present/")}};
  ASSIGN_OR_RETURN(const Etcd::Outcome got, etcd.Transact(read));
  RETURN_IF_ERROR(keys.CheckId(got.value(kId)));

  ClusterView view = {.last_start = got.value(kLastStart).value_or("")};
  ASSIGN_OR_RETURN(view.epoch, ReadSortableNumber(got.value(kEpoch)));
  ASSIGN_OR_RETURN(view.head, ReadSortableNumber(got.value(kHead)));
  ASSIGN_OR_RETURN(view.trimmed, ReadSortableNumber(got.value(kTrimmed)));
  for (const Etcd::Pair& pair : got.found[kNodes]) {
    etcd_values::Node node;
    if (!node.ParseFromString(pair.value) || node.format() < 1) return DamagedKeys(pair.key);
    const std::string name = pair.key.substr(keys.Key("node/").size());
    const auto is_its = [&](const Etcd::Pair& each) {
      return each.key == keys.Key("present/", name);
    };
    view.nodes.push_back({.name = name,
                          .address = node.address(),
                          .version = node.version(),
                          .format = node.format(),
                          .synced = node.synced(),
                          .joining = node.joining(),
                          .stalled = node.stalled(),
                          .present = absl::c_any_of(got.found[kPresent], is_its)});
  }
  if (const std::optional<std::string> leader = got.value(kLeader)) {
    const std::vector<std::string> words = absl::StrSplit(*leader, ' ');
    const NodeView* const node = words.size() < 2 ? nullptr : view.Find(words[1]);
    if (node == nullptr) return DamagedKeys("the leader is no node");
    view.leader = LeaderView{node->name, node->address, view.epoch};
  }
  return view;
}

}  // namespace fabtrack::server
