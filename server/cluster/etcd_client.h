// Reaches the members of etcd over gRPC. It stays with one member until that fails to answer, and
// then sends the same request to the next.

#ifndef FABTRACK_SERVER_CLUSTER_ETCD_CLIENT_H_
#define FABTRACK_SERVER_CLUSTER_ETCD_CLIENT_H_

#include <atomic>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "proto/support/credential_files.h"
#include "server/cluster/etcd.h"

namespace fabtrack::server {

class EtcdClient : public Etcd {
 public:
  // `addresses` has the HOST:PORT of at least one member. With no authorities in `tls`, there is no
  // TLS. It connects only when it is first used.
  EtcdClient(std::vector<std::string> addresses, const TlsMaterial& tls);

  // Later calls go over new connections that use `tls`.
  void Replace(const TlsMaterial& tls);

  // FAILED_PRECONDITION if two of the members that answer belong to different clusters of etcd.
  absl::Status CheckMembersAgree();

  absl::StatusOr<Outcome> Transact(const Transaction& transaction) override;
  absl::StatusOr<int64_t> GrantLease(std::chrono::seconds life) override;
  absl::Status RenewLease(int64_t lease) override;
  absl::Status Compact(int64_t revision) override;
  absl::StatusOr<int64_t> BytesInUse() override;
  void StopRetrying() override { retrying_ = false; }

 private:
  struct Stubs;
  struct Attempt;

  void Prepare(size_t index, std::chrono::milliseconds timeout, Attempt& attempt);
  absl::Status TryMembers(absl::FunctionRef<absl::Status(Attempt&)> call);

  const std::vector<std::string> addresses_;
  std::atomic<size_t> current_ = 0;  // The index of the member to try first.
  std::atomic<bool> retrying_ = true;
  std::mutex mutex_;
  std::vector<std::shared_ptr<Stubs>> members_;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_CLUSTER_ETCD_CLIENT_H_
