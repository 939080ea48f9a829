#include "server/cluster/trimming.h"

#include <algorithm>
#include <map>
#include <vector>

#include "core/base/status_macros.h"
#include "server/cluster/keys.h"

namespace fabtrack::server {
namespace {

constexpr size_t kFullCluster = 3;
constexpr size_t kFewestCopies = 2;

// Each takes three of the 128 operations that etcd allows in a transaction.
constexpr size_t kUploadsPerDeletion = 40;

// `closed` must be from before this call, so that what it reads of their use is final.
absl::StatusOr<int64_t> DeleteUploads(Etcd& etcd, const ClusterKeys& keys,
                                      const Etcd::Condition& leads, const ClosedUploads& closed) {
  enum Place : uint8_t { kTrimmed, kUploads, kUses };
  const Etcd::Transaction read = {
      .then = {Etcd::Get(keys.Key("trimmed")), keys.GetAll("upload/"), keys.GetAll("used/")}};
  ASSIGN_OR_RETURN(const Etcd::Outcome got, etcd.Transact(read));
  ASSIGN_OR_RETURN(const e10::Revision trimmed, ReadSortableNumber(got.value(kTrimmed)));
  std::map<std::string, e10::Revision> last_use;
  for (const Etcd::Pair& use : got.found[kUses]) {
    ASSIGN_OR_RETURN(last_use[use.key], ReadSortableNumber(use.value));
  }
  std::vector<std::string> needless;
  for (const Etcd::Pair& upload : got.found[kUploads]) {
    const std::string name = upload.key.substr(keys.Key("upload/").size());
    if (closed.contains(name) && last_use[keys.Key("used/", name)] <= trimmed)
      needless.push_back(name);
  }
  int64_t revision = got.revision;
  for (size_t from = 0; from < needless.size(); from += kUploadsPerDeletion) {
    Etcd::Transaction deletion = {.conditions = {leads}};
    for (size_t i = from; i < std::min(needless.size(), from + kUploadsPerDeletion); ++i) {
      deletion.then.push_back(keys.DeleteAll("part/" + needless[i] + "/"));
      deletion.then.push_back(Etcd::Delete(keys.Key("upload/", needless[i])));
      deletion.then.push_back(Etcd::Delete(keys.Key("used/", needless[i])));
    }
    ASSIGN_OR_RETURN(const Etcd::Outcome outcome, etcd.Transact(deletion));
    revision = outcome.revision;
  }
  return revision;
}

}  // namespace

e10::Revision TrimPoint(const ClusterView& view, bool over_budget) {
  e10::Revision all_have = view.nodes.size() < kFullCluster ? 0 : view.head;
  e10::Revision sound_have = view.head;
  size_t sound = 0;
  for (const NodeView& node : view.nodes) {
    all_have = std::min(all_have, node.synced);
    if (!node.present || node.stalled) continue;
    sound_have = std::min(sound_have, node.synced);
    ++sound;
  }
  return std::max(view.trimmed, over_budget && sound >= kFewestCopies ? sound_have : all_have);
}

absl::StatusOr<int64_t> TrimLog(Etcd& etcd, const EtcdLog& log, const std::string& node,
                                Epoch epoch, bool over_budget) {
  const ClusterKeys keys(log.cluster());
  const Etcd::Condition leads = keys.Leads(node, epoch);
  ASSIGN_OR_RETURN(const ClusterView view, ReadCluster(etcd, keys.cluster()));
  const e10::Revision point = TrimPoint(view, over_budget);
  // etcd counts pages as free only after a later write, and senders that are held back make none.
  if (point > view.trimmed || over_budget) {
    // A node that has started since the view was read may have lost what it had said it had.
    const Etcd::Transaction trim = {
        .conditions = {leads,
                       {keys.Key("last_start"), view.last_start},
                       {keys.Key("trimmed"), SortableNumber(view.trimmed)}},
        .then = {Etcd::Delete(keys.Key("log/"), keys.Key("log/", SortableNumber(point + 1))),
                 Etcd::Put(keys.Key("trimmed"), SortableNumber(point))}};
    RETURN_IF_ERROR(etcd.Transact(trim).status());
  }
  return DeleteUploads(etcd, keys, leads, log.closed_uploads(epoch));
}

}  // namespace fabtrack::server
