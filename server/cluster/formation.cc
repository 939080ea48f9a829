#include "server/cluster/formation.h"

#include <spdlog/spdlog.h>

#include <memory>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "server/cluster/keys.h"
#include "storage/database.h"
#include "storage/journal.h"

namespace fabtrack::server {
namespace {

// A database that no daemon can open meanwhile.
struct HeldFile {
  std::unique_ptr<storage::Database> database;
  std::unique_ptr<storage::Connection> connection;
  FileStanding standing;
};

absl::StatusOr<HeldFile> HoldFile(
    const std::string& path, bool create,
    const storage::UpgradeLog& log = [](const std::string&) {}) {
  HeldFile file;
  ASSIGN_OR_RETURN(file.database, storage::Database::Open(path, create, log));
  ASSIGN_OR_RETURN(file.connection,
                   file.database->Connect(storage::Database::Access::kSyncedWrite));
  ASSIGN_OR_RETURN(file.standing.cluster, storage::ReadClusterMark(*file.connection));
  ASSIGN_OR_RETURN(file.standing.last, storage::Journal(*file.connection).LastRevision());
  return file;
}

// Makes a cluster whose log begins after `head`, and gives the id that etcd has afterwards. It does
// nothing unless `conditions` hold.
absl::StatusOr<std::optional<std::string>> Form(Etcd& etcd, const ClusterKeys& keys,
                                                e10::Revision head,
                                                std::vector<Etcd::Condition> conditions) {
  Etcd::Transaction form = {.conditions = std::move(conditions),
                            .then = {Etcd::Put(keys.Key("id"), keys.cluster().id),
                                     Etcd::Put(keys.Key("epoch"), SortableNumber(0)),
                                     Etcd::Put(keys.Key("head"), SortableNumber(head)),
                                     Etcd::Put(keys.Key("trimmed"), SortableNumber(head)),
                                     Etcd::Put(keys.Key("last_start"), keys.cluster().id),
                                     Etcd::Delete(keys.Key("leader"))},
                            .otherwise = {Etcd::Get(keys.Key("id"))}};
  for (const char* folder : {"log/", "part/", "upload/", "used/", "node/", "owner/", "present/"}) {
    form.then.push_back(keys.DeleteAll(folder));
  }
  ASSIGN_OR_RETURN(const Etcd::Outcome outcome, etcd.Transact(form));
  return outcome.held ? std::optional(keys.cluster().id) : outcome.value(0);
}

// Checks that what etcd has under the cluster's name may go, and gives the conditions under which
// that is still so.
absl::StatusOr<std::vector<Etcd::Condition>> CheckMayReplace(Etcd& etcd, const ClusterKeys& keys,
                                                             bool replace) {
  enum Place : uint8_t { kId, kHead, kLastStart, kPresent };
  const Etcd::Transaction read = {.then = {Etcd::Get(keys.Key("id")), Etcd::Get(keys.Key("head")),
                                           Etcd::Get(keys.Key("last_start")),
                                           keys.GetAll("present/")}};
  ASSIGN_OR_RETURN(const Etcd::Outcome got, etcd.Transact(read));
  const std::string name = Quote(keys.cluster().name);
  if (const std::vector<Etcd::Pair>& running = got.found[kPresent]; !running.empty()) {
    return absl::FailedPreconditionError(absl::StrCat(
        "the node ", Quote(running.front().key.substr(keys.Key("present/").size())),
        " of the cluster ", name, " is running, or was some seconds ago; stop all nodes first"));
  }
  const int64_t head = ReadSortableNumber(got.value(kHead)).value_or(0);
  if (head > 0 && !replace) {
    return absl::AlreadyExistsError(
        absl::StrCat("etcd already has a cluster ", name, ", which reaches revision ", head));
  }
  return std::vector<Etcd::Condition>{{keys.Key("id"), got.value(kId)},
                                      {keys.Key("head"), got.value(kHead)},
                                      {keys.Key("last_start"), got.value(kLastStart)}};
}

}  // namespace

absl::StatusOr<FileStanding> InspectFile(const std::string& path, const storage::UpgradeLog& log) {
  ASSIGN_OR_RETURN(const HeldFile file, HoldFile(path, /*create=*/true, log));
  return file.standing;
}

absl::StatusOr<storage::ClusterMark> FindOrFormCluster(Etcd& etcd, const std::string& name) {
  const ClusterKeys keys({name, RandomId()});
  const Etcd::Condition none = {keys.Key("id"), std::nullopt};
  ASSIGN_OR_RETURN(const auto id, Form(etcd, keys, 0, {none}));
  if (id == keys.cluster().id) {
    spdlog::warn("etcd had no cluster {}, so this node has founded an empty one", Quote(name));
  }
  return storage::ClusterMark{name, id.value_or("")};
}

absl::Status MarkFile(const std::string& path, const storage::ClusterMark& cluster) {
  ASSIGN_OR_RETURN(const HeldFile file, HoldFile(path, /*create=*/false));
  return At(path, storage::WriteClusterMark(*file.connection, cluster));
}

absl::StatusOr<FileStanding> InitCluster(Etcd& etcd, const std::string& name,
                                         const std::string& path, bool replace) {
  ASSIGN_OR_RETURN(const HeldFile file, HoldFile(path, /*create=*/false));
  const ClusterKeys keys({name, RandomId()});
  ASSIGN_OR_RETURN(auto conditions, CheckMayReplace(etcd, keys, replace));
  // This changes nothing, but finds a file that cannot be written before etcd is changed.
  RETURN_IF_ERROR(At(path, storage::WriteClusterMark(*file.connection, file.standing.cluster)));
  ASSIGN_OR_RETURN(const auto id, Form(etcd, keys, file.standing.last, std::move(conditions)));
  if (id != keys.cluster().id) {
    return absl::FailedPreconditionError(absl::StrCat("a node of the cluster ", Quote(name),
                                                      " has just started; stop all nodes first"));
  }
  RETURN_IF_ERROR(At(path, storage::WriteClusterMark(*file.connection, keys.cluster())));
  return FileStanding{keys.cluster(), file.standing.last};
}

absl::StatusOr<FileStanding> DetachFile(const std::string& path) {
  ASSIGN_OR_RETURN(const HeldFile file, HoldFile(path, /*create=*/false));
  if (!file.standing.cluster) {
    return At(path, absl::FailedPreconditionError("it belongs to no cluster"));
  }
  RETURN_IF_ERROR(At(path, storage::WriteClusterMark(*file.connection, std::nullopt)));
  return file.standing;
}

absl::Status ForgetNode(Etcd& etcd, const std::string& name, const std::string& node) {
  const ClusterKeys keys({name, ""});
  const Etcd::Transaction read = {.then = {Etcd::Get(keys.Key("owner/", node))}};
  ASSIGN_OR_RETURN(const Etcd::Outcome owner, etcd.Transact(read));
  if (!owner.value(0)) {
    return absl::NotFoundError(
        absl::StrCat("the cluster ", Quote(name), " has no node ", Quote(node)));
  }
  const Etcd::Transaction forget = {
      .conditions = {{keys.Key("owner/", node), owner.value(0)},
                     {keys.Key("present/", node), std::nullopt}},
      .then = {Etcd::Delete(keys.Key("node/", node)), Etcd::Delete(keys.Key("owner/", node))},
      .otherwise = read.then};
  ASSIGN_OR_RETURN(const Etcd::Outcome outcome, etcd.Transact(forget));
  if (outcome.held || !outcome.value(0)) return absl::OkStatus();
  return absl::FailedPreconditionError(
      absl::StrCat("the node ", Quote(node), " is running; stop it first"));
}

}  // namespace fabtrack::server
