#include "tests/server/cluster/fake_etcd.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <memory>
#include <utility>

#include "absl/strings/match.h"
#include "core/base/status_macros.h"

namespace fabtrack::server {
namespace {

absl::Status NoQuorum() { return absl::UnavailableError("this node reaches no quorum of etcd"); }

void ExpectWithinLimits(const std::vector<Etcd::Operation>& operations) {
  size_t bytes = 0;
  std::set<std::string> put;
  for (const Etcd::Operation& operation : operations) {
    if (operation.kind != Etcd::Operation::Kind::kPut) continue;
    bytes += operation.value.size();
    EXPECT_TRUE(put.insert(operation.key).second) << "put twice: " << operation.key;
  }
  EXPECT_LE(operations.size(), size_t{128});
  EXPECT_LE(bytes, size_t{128} << 10);
}

}  // namespace

absl::StatusOr<Etcd::Outcome> EtcdStore::Apply(const Etcd::Transaction& transaction) {
  const std::lock_guard lock(mutex_);
  const auto holds = [&](const Etcd::Condition& condition) {
    const auto found = keys_.find(condition.key);
    return found == keys_.end() ? !condition.value : condition.value == found->second.value;
  };
  Etcd::Outcome outcome = {.held = std::ranges::all_of(transaction.conditions, holds)};
  const auto& operations = outcome.held ? transaction.then : transaction.otherwise;
  ExpectWithinLimits(operations);
  for (const Etcd::Operation& operation : operations) {
    if (operation.lease != 0 && !leases_.contains(operation.lease)) {
      return absl::NotFoundError("requested lease not found");
    }
  }
  for (const Etcd::Operation& operation : operations) outcome.found.push_back(Do(operation));
  outcome.revision = revision_;
  return outcome;
}

int64_t EtcdStore::Grant() {
  const std::lock_guard lock(mutex_);
  leases_.insert(++last_lease_);
  return last_lease_;
}

bool EtcdStore::Stands(int64_t lease) {
  const std::lock_guard lock(mutex_);
  return leases_.contains(lease);
}

void EtcdStore::ExpireLeaseOf(const std::string& key) {
  const std::lock_guard lock(mutex_);
  if (!keys_.contains(key)) return;
  const int64_t lease = keys_[key].lease;
  leases_.erase(lease);
  std::erase_if(keys_, [&](const auto& each) { return each.second.lease == lease; });
}

size_t EtcdStore::CountKeys(const std::string& prefix) {
  const std::lock_guard lock(mutex_);
  return std::ranges::count_if(keys_,
                               [&](const auto& each) { return each.first.starts_with(prefix); });
}

std::function<void()> EtcdStore::TakeSnapshot() {
  const std::lock_guard lock(mutex_);
  return [this, saved = keys_] {
    const std::lock_guard restoring(mutex_);
    keys_ = saved;
  };
}

std::vector<Etcd::Pair> EtcdStore::Do(const Etcd::Operation& operation) {
  auto from = keys_.lower_bound(operation.key);
  const auto to =
      operation.end.empty() ? keys_.upper_bound(operation.key) : keys_.lower_bound(operation.end);
  std::vector<Etcd::Pair> found;
  switch (operation.kind) {
    case Etcd::Operation::Kind::kGet:
      for (; from != to && (operation.limit == 0 || std::ssize(found) < operation.limit); ++from) {
        found.push_back({from->first, from->second.value});
      }
      return found;
    case Etcd::Operation::Kind::kPut:
      keys_[operation.key] = {operation.value, operation.lease};
      break;
    case Etcd::Operation::Kind::kDelete:
      keys_.erase(from, to);
      break;
  }
  ++revision_;
  return found;
}

absl::StatusOr<Etcd::Outcome> FakeEtcd::Transact(const Transaction& transaction) {
  RETURN_IF_ERROR(Reach());
  const Fate met = fate ? fate(transaction) : Fate::kDelivered;
  if (met == Fate::kAnswerLost || met == Fate::kSentTwice) store_->Apply(transaction).IgnoreError();
  if (met == Fate::kLate || met == Fate::kRepeatedLate) store_->late.push_back(transaction);
  if (met == Fate::kLost || met == Fate::kAnswerLost || met == Fate::kLate) return NoQuorum();
  return store_->Apply(transaction);
}

absl::StatusOr<int64_t> FakeEtcd::GrantLease(std::chrono::seconds /*life*/) {
  RETURN_IF_ERROR(Reach());
  return store_->Grant();
}

absl::Status FakeEtcd::RenewLease(int64_t lease) {
  RETURN_IF_ERROR(Reach());
  return store_->Stands(lease) ? absl::OkStatus() : absl::NotFoundError("the lease has expired");
}

absl::StatusOr<int64_t> FakeEtcd::BytesInUse() {
  RETURN_IF_ERROR(Reach());
  return store_->bytes_in_use;
}

void FakeEtcd::OnNextPut(const std::string& part, Fate next, const std::function<void()>& before) {
  fate = [part, next, before, met = std::make_shared<bool>(false)](const Transaction& transaction) {
    const auto puts_it = [&](const Operation& each) {
      return each.kind == Operation::Kind::kPut && absl::StrContains(each.key, part);
    };
    if (!std::ranges::any_of(transaction.then, puts_it) || std::exchange(*met, true)) {
      return Fate::kDelivered;
    }
    before();
    return next;
  };
}

absl::Status FakeEtcd::Reach() const { return cut_off ? NoQuorum() : absl::OkStatus(); }

}  // namespace fabtrack::server
