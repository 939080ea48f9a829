// An etcd in memory, whose leases expire and whose messages go astray only when a test says so.

#ifndef FABTRACK_TESTS_SERVER_CLUSTER_FAKE_ETCD_H_
#define FABTRACK_TESTS_SERVER_CLUSTER_FAKE_ETCD_H_

#include <functional>
#include <map>
#include <mutex>
#include <set>
#include <string>
#include <vector>

#include "server/cluster/etcd.h"

namespace fabtrack::server {

// What the members of etcd agree on. Thread-safe. A transaction over etcd's limits fails the test.
class EtcdStore {
 public:
  absl::StatusOr<Etcd::Outcome> Apply(const Etcd::Transaction& transaction);

  int64_t Grant();
  bool Stands(int64_t lease);
  // Expires the lease that `key` is on, if any.
  void ExpireLeaseOf(const std::string& key);

  size_t CountKeys(const std::string& prefix);
  // Gives a function that puts back the keys as they are now.
  std::function<void()> TakeSnapshot();

  std::vector<Etcd::Transaction> late;  // Sent, but still on their way.
  int64_t bytes_in_use = 0;             // What it reports, whatever it holds.

 private:
  struct Stored {
    std::string value;
    int64_t lease = 0;
  };

  std::vector<Etcd::Pair> Do(const Etcd::Operation& operation);

  std::mutex mutex_;
  std::map<std::string, Stored> keys_;
  std::set<int64_t> leases_;
  int64_t last_lease_ = 0;
  int64_t revision_ = 1;
};

// One process's connection to the store.
class FakeEtcd : public Etcd {
 public:
  enum class Fate : uint8_t {
    kDelivered,
    kLost,          // It fails, and has no effect.
    kAnswerLost,    // It applies, and fails.
    kSentTwice,     // It applies twice, and the second answer comes back.
    kLate,          // It fails, and joins the store's `late`.
    kRepeatedLate,  // It is delivered, and a copy joins the store's `late`.
  };

  explicit FakeEtcd(EtcdStore& store) : store_(&store) {}

  absl::StatusOr<Outcome> Transact(const Transaction& transaction) override;
  absl::StatusOr<int64_t> GrantLease(std::chrono::seconds life) override;
  absl::Status RenewLease(int64_t lease) override;
  absl::Status Compact(int64_t /*revision*/) override { return Reach(); }
  absl::StatusOr<int64_t> BytesInUse() override;
  void StopRetrying() override {}

  // The next transaction that puts a key with `part` in it meets `next`, after `before` has run.
  void OnNextPut(const std::string& part, Fate next, const std::function<void()>& before = [] {});

  bool cut_off = false;
  std::function<Fate(const Transaction&)> fate;  // Null if all are delivered.

 private:
  absl::Status Reach() const;

  EtcdStore* store_;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_TESTS_SERVER_CLUSTER_FAKE_ETCD_H_
