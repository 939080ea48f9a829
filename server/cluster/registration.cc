#include "server/cluster/registration.h"

#include <chrono>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "server/cluster/values.pb.h"

namespace fabtrack::server {
namespace {

// The shortest that etcd grants by default. It sets only how soon a successor starts.
constexpr std::chrono::seconds kLeaseLife(2);

}  // namespace

Registration::Registration(Etcd& etcd, const storage::ClusterMark& cluster, std::string node)
    : etcd_(&etcd), keys_(cluster), node_(std::move(node)) {}

absl::Status Registration::Publish(const NodeView& self) {
  etcd_values::Node value;
  value.set_address(self.address);
  value.set_version(self.version);
  value.set_format(self.format);
  value.set_synced(self.synced);
  value.set_joining(self.joining);
  value.set_stalled(self.stalled);
  const Etcd::Operation put = Etcd::Put(keys_.Key("node/", node_), value.SerializeAsString());
  if (named_) return TransactAsOwner({.then = {put}});
  RETURN_IF_ERROR(TakeName(put));
  return Renew();
}

absl::Status Registration::Renew() {
  if (!named_) return absl::OkStatus();
  RETURN_IF_ERROR(CheckOwnsName());
  const std::lock_guard lock(renewal_mutex_);
  if (lease_ != 0) {
    absl::Status status = etcd_->RenewLease(lease_);
    if (!absl::IsNotFound(status)) return status;
    lease_ = 0;
  }
  ASSIGN_OR_RETURN(const int64_t lease, etcd_->GrantLease(kLeaseLife));
  const absl::Status shown = ShowPresent(lease);
  if (absl::IsNotFound(shown)) return absl::UnavailableError("a new lease expired before its use");
  RETURN_IF_ERROR(shown);
  lease_ = lease;
  return absl::OkStatus();
}

absl::Status Registration::CheckOwnsName() const {
  if (!displaced_) return absl::OkStatus();
  return absl::FailedPreconditionError(absl::StrCat(
      "another daemon has started as the node ", Quote(node_),
      ", or the cluster has forgotten it; give each its own `cluster.node`, and restart"));
}

absl::StatusOr<bool> Registration::Stand(Epoch epoch) {
  const int64_t lease = lease_;
  if (lease == 0) return false;
  const Etcd::Condition leads = keys_.Leads(node_, epoch);
  const Etcd::Transaction stand = {
      .conditions = {keys_.IsThisCluster(),
                     OwnsName(),
                     {leads.key, std::nullopt},
                     {keys_.Key("epoch"), SortableNumber(epoch - 1)}},
      .then = {Etcd::Put(keys_.Key("epoch"), SortableNumber(epoch)),
               Etcd::Put(leads.key, leads.value.value_or(""), lease),
               Etcd::Put(keys_.Key("winner"), token_)},
      .otherwise = {Etcd::Get(leads.key), Etcd::Get(keys_.Key("winner"))}};
  const absl::StatusOr<Etcd::Outcome> outcome = etcd_->Transact(stand);
  if (absl::IsNotFound(outcome.status())) return false;  // The lease has expired.
  RETURN_IF_ERROR(outcome.status());
  return outcome->held || (outcome->value(0) == leads.value && outcome->value(1) == token_);
}

absl::Status Registration::Resign(Epoch epoch) {
  const Etcd::Condition leads = keys_.Leads(node_, epoch);
  return etcd_->Transact({.conditions = {leads, OwnsName()}, .then = {Etcd::Delete(leads.key)}})
      .status();
}

absl::Status Registration::Withdraw() {
  if (lease_ == 0) return absl::OkStatus();
  return TransactAsOwner({.then = {Etcd::Delete(keys_.Key("present/", node_))}});
}

// It names the owner that it replaces, so that a late copy cannot take the name back.
absl::Status Registration::TakeName(const Etcd::Operation& put_self) {
  const std::string owner_key = OwnsName().key;
  const Etcd::Transaction read = {.then = {Etcd::Get(keys_.Key("id")), Etcd::Get(owner_key)}};
  ASSIGN_OR_RETURN(const Etcd::Outcome before, etcd_->Transact(read));
  RETURN_IF_ERROR(keys_.CheckId(before.value(0)));
  Etcd::Transaction take = {.conditions = {keys_.IsThisCluster(), {owner_key, before.value(1)}},
                            .then = {put_self},
                            .otherwise = read.then};
  if (before.value(1) != token_) {
    take.then.push_back(Etcd::Put(owner_key, token_));
    take.then.push_back(Etcd::Put(keys_.Key("last_start"), token_));
  }
  ASSIGN_OR_RETURN(const Etcd::Outcome outcome, etcd_->Transact(take));
  if (!outcome.held && outcome.value(1) != token_) {
    return absl::UnavailableError("the node's name has just changed hands");
  }
  named_ = true;
  return absl::OkStatus();
}

// A trim that was planned while the node seemed absent must fail from here on.
absl::Status Registration::ShowPresent(int64_t lease) {
  const std::string key = keys_.Key("present/", node_);
  const std::string value = absl::StrCat(token_, " ", lease);
  const Etcd::Transaction read = {.then = {Etcd::Get(key)}};
  ASSIGN_OR_RETURN(const Etcd::Outcome before, etcd_->Transact(read));
  RETURN_IF_ERROR(TransactAsOwner(
      {.conditions = {{key, before.value(0)}},
       .then = {Etcd::Put(key, value, lease), Etcd::Put(keys_.Key("last_start"), value)}}));
  ASSIGN_OR_RETURN(const Etcd::Outcome after, etcd_->Transact(read));
  if (after.value(0) == value) return absl::OkStatus();
  return absl::UnavailableError("the node's last lease has only just ended");
}

// It is no error if one of the transaction's own conditions fails.
absl::Status Registration::TransactAsOwner(Etcd::Transaction transaction) {
  transaction.conditions.push_back(OwnsName());
  transaction.otherwise = {Etcd::Get(keys_.Key("id")), Etcd::Get(OwnsName().key)};
  ASSIGN_OR_RETURN(const Etcd::Outcome outcome, etcd_->Transact(transaction));
  if (outcome.held) return absl::OkStatus();
  RETURN_IF_ERROR(keys_.CheckId(outcome.value(0)));
  if (outcome.value(1) != token_) displaced_ = true;
  return CheckOwnsName();
}

}  // namespace fabtrack::server
