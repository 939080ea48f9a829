// The little of etcd that a cluster needs: transactions on keys, leases, and compaction. EtcdClient
// is the real thing, and the tests have one in memory.

#ifndef FABTRACK_SERVER_CLUSTER_ETCD_H_
#define FABTRACK_SERVER_CLUSTER_ETCD_H_

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"

namespace fabtrack::server {

// Thread-safe. A call may be tried on several members, so it may take effect more than once, even
// after it has returned, and an error does not mean that it has had none. Every transaction must
// be safe under that rule. The error is UNAVAILABLE if no quorum has answered for some seconds.
class Etcd {
 public:
  struct Condition {
    std::string key;
    std::optional<std::string> value;  // What the key must have; none if it must not exist.
  };

  struct Operation {
    enum class Kind : uint8_t { kGet, kPut, kDelete };

    Kind kind = Kind::kGet;
    std::string key;
    std::string end;  // If not empty, it is about all keys from `key` up to but not including this.
    std::string value;
    int64_t lease = 0;  // The key goes when this lease expires; 0 for never.
    int64_t limit = 0;  // The most keys to get; 0 for all.
  };

  struct Transaction {
    std::vector<Condition> conditions;
    std::vector<Operation> then;       // Done if all conditions hold.
    std::vector<Operation> otherwise;  // Done if not.
  };

  struct Pair {
    std::string key;
    std::string value;
  };

  struct Outcome {
    bool held = false;     // Whether the conditions did.
    int64_t revision = 0;  // etcd's own count of changes, which is not the journal's.
    std::vector<std::vector<Pair>> found;  // For each operation that was done, in order of keys.

    // The first value that an operation has found.
    std::optional<std::string> value(size_t operation) const {
      if (found[operation].empty()) return std::nullopt;
      return found[operation].front().value;
    }
  };

  static Operation Get(std::string key, std::string end = "", int64_t limit = 0) {
    return {.key = std::move(key), .end = std::move(end), .limit = limit};
  }
  static Operation Put(std::string key, std::string value, int64_t lease = 0) {
    return {Operation::Kind::kPut, std::move(key), "", std::move(value), lease};
  }
  static Operation Delete(std::string key, std::string end = "") {
    return {Operation::Kind::kDelete, std::move(key), std::move(end)};
  }

  virtual ~Etcd() = default;

  // It is linearizable if it has an operation. NOT_FOUND if it names a lease that has expired.
  virtual absl::StatusOr<Outcome> Transact(const Transaction& transaction) = 0;

  virtual absl::StatusOr<int64_t> GrantLease(std::chrono::seconds life) = 0;
  // NOT_FOUND if it has expired.
  virtual absl::Status RenewLease(int64_t lease) = 0;

  // Frees the room of all that was deleted or overwritten up to etcd's `revision`.
  virtual absl::Status Compact(int64_t revision) = 0;
  // How much of one member's database is in use.
  virtual absl::StatusOr<int64_t> BytesInUse() = 0;

  // From now on each call is tried only once, so that a daemon with no quorum can stop promptly.
  virtual void StopRetrying() = 0;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_CLUSTER_ETCD_H_
