#include "server/cluster/keys.h"

#include <random>
#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/text.h"

namespace fabtrack::server {

ClusterKeys::ClusterKeys(storage::ClusterMark cluster)
    : cluster_(std::move(cluster)), prefix_(absl::StrCat("/fabtrack/", cluster_.name, "/")) {}

std::string ClusterKeys::Key(absl::string_view name, absl::string_view rest) const {
  return absl::StrCat(prefix_, name, rest);
}

std::string ClusterKeys::End(absl::string_view folder) const {
  std::string end = Key(folder);
  ++end.back();
  return end;
}

Etcd::Operation ClusterKeys::GetAll(absl::string_view folder) const {
  return Etcd::Get(Key(folder), End(folder));
}

Etcd::Operation ClusterKeys::DeleteAll(absl::string_view folder) const {
  return Etcd::Delete(Key(folder), End(folder));
}

absl::Status ClusterKeys::CheckId(const std::optional<std::string>& id) const {
  if (id == cluster_.id) return absl::OkStatus();
  if (!id) {
    return absl::FailedPreconditionError(absl::StrCat(
        "etcd has no cluster ", Quote(cluster_.name),
        "; if it has lost its data, stop all nodes and run `fabtrack cluster init` on the longest "
        "file"));
  }
  return absl::FailedPreconditionError(absl::StrCat(
      "the database belongs to another cluster than the one that etcd has under the name ",
      Quote(cluster_.name),
      ". Compare `fabtrack cluster status` with `cluster status --db` on this file. To keep this "
      "history, stop all nodes and run `cluster init --replace` on it; to join the other, move the "
      "file away and keep it"));
}

Etcd::Condition ClusterKeys::Leads(const std::string& node, Epoch epoch) const {
  return {Key("leader"), absl::StrCat(epoch, " ", node, " ", cluster_.id)};
}

std::string SortableNumber(int64_t number) { return absl::StrFormat("%019d", number); }

absl::StatusOr<int64_t> ReadSortableNumber(const std::optional<std::string>& value) {
  int64_t number = 0;
  if (value && absl::SimpleAtoi(*value, &number)) return number;
  return DamagedKeys("a number is missing");
}

absl::Status DamagedKeys(absl::string_view what) {
  return absl::FailedPreconditionError(absl::StrCat(
      "the cluster's keys in etcd are damaged (", what,
      "); stop all nodes, and run `fabtrack cluster init --replace` on the longest file"));
}

std::string RandomId() {
  std::random_device random;
  return absl::StrFormat("%08x%08x%08x%08x", random(), random(), random(), random());
}

}  // namespace fabtrack::server
