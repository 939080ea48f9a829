#include "server/cluster/etcd_client.h"

#include <grpcpp/grpcpp.h>

#include <chrono>
#include <map>
#include <thread>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/status_macros.h"
#include "server/cluster/etcd.grpc.pb.h"

namespace fabtrack::server {
namespace {

// Long enough for etcd to elect a leader of its own, which takes it up to 2 seconds.
constexpr std::chrono::seconds kPatienceWithEtcd(4);

// The first is short, so that a lease outlives a frozen member. Later ones allow for a slow disk.
constexpr std::chrono::milliseconds kFirstTimeout(500);
constexpr std::chrono::milliseconds kLaterTimeout(1'000);
constexpr std::chrono::milliseconds kPauseAfterAllMembers(50);

std::shared_ptr<grpc::Channel> ChannelToMember(const std::string& address, const TlsMaterial& tls) {
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(-1);
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 500);
  // Despite its name, this is how long a connection may take to open.
  arguments.SetInt(GRPC_ARG_MIN_RECONNECT_BACKOFF_MS, 2'000);
  // etcd hangs up on a client that pings more than once in 5 seconds.
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, 10'000);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, 5'000);
  const std::shared_ptr<grpc::ChannelCredentials> credentials =
      tls.authorities.empty() ? grpc::InsecureChannelCredentials()
                              : grpc::SslCredentials({.pem_root_certs = tls.authorities,
                                                      .pem_private_key = tls.key,
                                                      .pem_cert_chain = tls.certificate});
  return grpc::CreateCustomChannel(address, credentials, arguments);
}

absl::Status FromEtcd(const grpc::Status& status) {
  return {static_cast<absl::StatusCode>(status.error_code()), status.error_message()};
}

// Whether any other member would say the same.
bool IsFinalAnswer(const absl::Status& status) {
  return status.ok() || absl::IsNotFound(status) || absl::IsOutOfRange(status) ||
         absl::IsInvalidArgument(status) || absl::IsResourceExhausted(status) ||
         absl::IsPermissionDenied(status) || absl::IsUnauthenticated(status);
}

void WriteOperation(const Etcd::Operation& operation, etcdserverpb::RequestOp& wire) {
  switch (operation.kind) {
    case Etcd::Operation::Kind::kGet:
      wire.mutable_request_range()->set_key(operation.key);
      wire.mutable_request_range()->set_range_end(operation.end);
      wire.mutable_request_range()->set_limit(operation.limit);
      break;
    case Etcd::Operation::Kind::kPut:
      wire.mutable_request_put()->set_key(operation.key);
      wire.mutable_request_put()->set_value(operation.value);
      wire.mutable_request_put()->set_lease(operation.lease);
      break;
    case Etcd::Operation::Kind::kDelete:
      wire.mutable_request_delete_range()->set_key(operation.key);
      wire.mutable_request_delete_range()->set_range_end(operation.end);
      break;
  }
}

etcdserverpb::TxnRequest ToTxnRequest(const Etcd::Transaction& transaction) {
  etcdserverpb::TxnRequest request;
  for (const Etcd::Condition& condition : transaction.conditions) {
    etcdserverpb::Compare& compare = *request.add_compare();
    compare.set_key(condition.key);
    if (condition.value) {
      compare.set_target(etcdserverpb::Compare::VALUE);
      compare.set_value(*condition.value);
    } else {
      compare.set_version(0);
    }
  }
  for (const auto& each : transaction.then) WriteOperation(each, *request.add_success());
  for (const auto& each : transaction.otherwise) WriteOperation(each, *request.add_failure());
  return request;
}

}  // namespace

struct EtcdClient::Stubs {
  explicit Stubs(const std::shared_ptr<grpc::Channel>& channel)
      : keys(channel), leases(channel), maintenance(channel) {}

  etcdserverpb::KV::Stub keys;
  etcdserverpb::Lease::Stub leases;
  etcdserverpb::Maintenance::Stub maintenance;
};

struct EtcdClient::Attempt {
  std::shared_ptr<Stubs> member;
  grpc::ClientContext context;
};

EtcdClient::EtcdClient(std::vector<std::string> addresses, const TlsMaterial& tls)
    : addresses_(std::move(addresses)) {
  Replace(tls);
}

void EtcdClient::Replace(const TlsMaterial& tls) {
  std::vector<std::shared_ptr<Stubs>> members;
  members.reserve(addresses_.size());
  for (const std::string& address : addresses_) {
    members.push_back(std::make_shared<Stubs>(ChannelToMember(address, tls)));
  }
  const std::lock_guard lock(mutex_);
  members_.swap(members);
}

absl::Status EtcdClient::CheckMembersAgree() {
  std::map<uint64_t, std::string> addresses_by_cluster;
  for (size_t index = 0; index < addresses_.size(); ++index) {
    Attempt attempt;
    Prepare(index, kFirstTimeout, attempt);
    etcdserverpb::StatusResponse response;
    if (!attempt.member->maintenance.Status(&attempt.context, {}, &response).ok()) continue;
    addresses_by_cluster.emplace(response.header().cluster_id(), addresses_[index]);
  }
  if (addresses_by_cluster.size() < 2) return absl::OkStatus();
  return absl::FailedPreconditionError(
      absl::StrCat("cluster.etcd: the members at ", addresses_by_cluster.begin()->second, " and ",
                   addresses_by_cluster.rbegin()->second,
                   " belong to different clusters of etcd; check their --initial-cluster"));
}

absl::StatusOr<Etcd::Outcome> EtcdClient::Transact(const Transaction& transaction) {
  const etcdserverpb::TxnRequest request = ToTxnRequest(transaction);
  etcdserverpb::TxnResponse response;
  RETURN_IF_ERROR(TryMembers([&](Attempt& attempt) {
    return FromEtcd(attempt.member->keys.Txn(&attempt.context, request, &response));
  }));
  Outcome outcome = {.held = response.succeeded(), .revision = response.header().revision()};
  for (etcdserverpb::ResponseOp& each : *response.mutable_responses()) {
    std::vector<Pair>& pairs = outcome.found.emplace_back();
    for (etcdserverpb::KeyValue& pair : *each.mutable_response_range()->mutable_kvs()) {
      pairs.push_back({pair.key(), std::move(*pair.mutable_value())});
    }
  }
  if (outcome.found.size() != (outcome.held ? transaction.then : transaction.otherwise).size()) {
    return absl::InternalError("etcd has not answered each operation of a transaction");
  }
  return outcome;
}

absl::StatusOr<int64_t> EtcdClient::GrantLease(std::chrono::seconds life) {
  etcdserverpb::LeaseGrantRequest request;
  request.set_ttl(life.count());
  etcdserverpb::LeaseGrantResponse response;
  RETURN_IF_ERROR(TryMembers([&](Attempt& attempt) {
    return FromEtcd(attempt.member->leases.LeaseGrant(&attempt.context, request, &response));
  }));
  return response.id();
}

absl::Status EtcdClient::RenewLease(int64_t lease) {
  etcdserverpb::LeaseKeepAliveRequest request;
  request.set_id(lease);
  return TryMembers([&](Attempt& attempt) -> absl::Status {
    const auto stream = attempt.member->leases.LeaseKeepAlive(&attempt.context);
    etcdserverpb::LeaseKeepAliveResponse response;
    const bool answered = stream->Write(request) && stream->Read(&response);
    stream->WritesDone();
    const absl::Status ended = FromEtcd(stream->Finish());
    if (!answered) return ended.ok() ? absl::UnavailableError("no answer") : ended;
    return response.ttl() > 0 ? absl::OkStatus() : absl::NotFoundError("the lease has expired");
  });
}

absl::Status EtcdClient::Compact(int64_t revision) {
  etcdserverpb::CompactionRequest request;
  request.set_revision(revision);
  etcdserverpb::CompactionResponse response;
  const absl::Status status = TryMembers([&](Attempt& attempt) {
    return FromEtcd(attempt.member->keys.Compact(&attempt.context, request, &response));
  });
  return absl::IsOutOfRange(status) ? absl::OkStatus() : status;  // It was done before.
}

absl::StatusOr<int64_t> EtcdClient::BytesInUse() {
  const etcdserverpb::StatusRequest request;
  etcdserverpb::StatusResponse response;
  RETURN_IF_ERROR(TryMembers([&](Attempt& attempt) {
    return FromEtcd(attempt.member->maintenance.Status(&attempt.context, request, &response));
  }));
  return response.db_size_in_use();
}

void EtcdClient::Prepare(size_t index, std::chrono::milliseconds timeout, Attempt& attempt) {
  // A deadline on the steady clock holds even if the time of day is set meanwhile.
  attempt.context.set_deadline(gpr_time_add(gpr_now(GPR_CLOCK_MONOTONIC),
                                            gpr_time_from_millis(timeout.count(), GPR_TIMESPAN)));
  const std::lock_guard lock(mutex_);
  attempt.member = members_[index];
}

absl::Status EtcdClient::TryMembers(absl::FunctionRef<absl::Status(Attempt&)> call) {
  const auto end = std::chrono::steady_clock::now() + kPatienceWithEtcd;
  const size_t count = addresses_.size();
  const size_t start = current_;
  std::vector<std::string> errors(count);
  for (size_t tries = 0;; ++tries) {
    const size_t index = (start + tries) % count;
    Attempt attempt;
    Prepare(index, tries == 0 ? kFirstTimeout : kLaterTimeout, attempt);
    // With this, a member that is cut off from the others says so at once.
    attempt.context.AddMetadata("hasleader", "true");
    absl::Status status = call(attempt);
    if (IsFinalAnswer(status)) {
      if (tries > 0) current_ = index;
      return status;
    }
    errors[index] = absl::StrCat(addresses_[index], ": ", status.message());
    if (!retrying_ || std::chrono::steady_clock::now() >= end) {
      current_ = (index + 1) % count;
      break;
    }
    if ((tries + 1) % count == 0) std::this_thread::sleep_for(kPauseAfterAllMembers);
  }
  std::erase(errors, std::string());
  return absl::UnavailableError(
      absl::StrCat("this node reaches no quorum of etcd (", absl::StrJoin(errors, "; "), ")"));
}

}  // namespace fabtrack::server
