#include "server/base/cluster_settings.h"

#include <cstdint>
#include <string>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "proto/support/address.h"

namespace fabtrack::server {
namespace {

constexpr size_t kMaxClusterNameBytes = 63;
constexpr int kMaxEtcdMembers = 9;
constexpr int64_t kSmallestEtcdQuota = int64_t{32} << 20;
constexpr int64_t kLargestEtcdQuota = int64_t{8} << 30;

// These names become parts of etcd's keys and of Prometheus's labels.
absl::Status CheckClusterName(absl::string_view key, const std::string& name) {
  const auto allowed = [](char c) {
    return absl::ascii_isalnum(c) || c == '-' || c == '_' || c == '.';
  };
  return Demand(
      !name.empty() && name.size() <= kMaxClusterNameBytes && absl::c_all_of(name, allowed), key,
      absl::StrCat("give a name of up to ", kMaxClusterNameBytes,
                   " letters, digits, '-', '_' and '.'"));
}

absl::Status ReadPeerSettings(const v1::ClusterConfig& config, const DaemonOptions& daemon,
                              ClusterOptions& cluster) {
  cluster.advertise = config.advertise().empty() ? daemon.listen_address : config.advertise();
  const absl::StatusOr<Address> own = ParseAddress(cluster.advertise);
  RETURN_IF_ERROR(At("cluster.advertise", own.status()));
  RETURN_IF_ERROR(Demand(own->host != "0.0.0.0" && own->host != "[::]", "cluster.advertise",
                         "give the HOST:PORT at which the other nodes reach this one"));
  if (daemon.tls.certificate.empty()) {
    RETURN_IF_ERROR(
        Demand(config.peer_ca().empty(), "cluster.peer_ca", "needs tls_cert and tls_key"));
    return Demand(IsLoopback(*own) || daemon.allow_insecure, "cluster.advertise",
                  "nodes beyond loopback need mutual TLS (tls_cert, tls_key, cluster.peer_ca); to "
                  "do without, give --allow-insecure");
  }
  const absl::StatusOr<TlsMaterial> trusted = ReadTlsFiles("", "", config.peer_ca());
  RETURN_IF_ERROR(At("cluster.peer_ca", trusted.status()));
  cluster.peer_authorities =
      config.peer_ca().empty() ? daemon.tls.authorities : trusted->authorities;
  RETURN_IF_ERROR(Demand(!cluster.peer_authorities.empty(), "cluster.peer_ca",
                         "with TLS, name the authority that signs the nodes' certificates"));
  const auto is_peer = [](const Caller& caller) { return caller.roles.contains(Role::kPeer); };
  return Demand(daemon.callers.empty() || absl::c_any_of(daemon.callers, is_peer), "callers",
                "a cluster with TLS needs an entry with the role peer for its nodes' certificates");
}

absl::Status ReadEtcdTls(const v1::ClusterConfig& config, const DaemonOptions& daemon,
                         TlsMaterial& tls) {
  if (config.etcd_ca().empty()) {
    return Demand(config.etcd_cert().empty() && config.etcd_key().empty(), "cluster.etcd_ca",
                  "name the authority that signs etcd's certificates");
  }
  absl::StatusOr<TlsMaterial> files =
      ReadTlsFiles(config.etcd_cert(), config.etcd_key(), config.etcd_ca());
  RETURN_IF_ERROR(At("cluster", files.status()));
  tls = *std::move(files);
  if (tls.certificate.empty()) {
    tls.certificate = daemon.tls.certificate;
    tls.key = daemon.tls.key;
  }
  return absl::OkStatus();
}

absl::Status ReadEtcdSettings(const v1::ClusterConfig& config, const DaemonOptions& daemon,
                              ClusterOptions& cluster) {
  RETURN_IF_ERROR(
      Demand(!config.etcd().empty() && config.etcd_size() <= kMaxEtcdMembers, "cluster.etcd",
             absl::StrCat("give the HOST:PORT of 1 to ", kMaxEtcdMembers, " members of etcd")));
  RETURN_IF_ERROR(ReadEtcdTls(config, daemon, cluster.etcd_tls));
  const bool may_be_remote = !cluster.etcd_tls.certificate.empty() || daemon.allow_insecure;
  for (const std::string& member : config.etcd()) {
    const std::string key = absl::StrCat("cluster.etcd[", cluster.etcd.size(), "]");
    const absl::StatusOr<Address> address = ParseAddress(member);
    RETURN_IF_ERROR(At(key, address.status()));
    RETURN_IF_ERROR(Demand(address->port != 0, key, "give the port on which etcd takes clients"));
    RETURN_IF_ERROR(Demand(!absl::c_linear_search(cluster.etcd, member), key, "is listed twice"));
    RETURN_IF_ERROR(Demand(IsLoopback(*address) || may_be_remote, key,
                           "etcd beyond loopback needs mutual TLS (etcd_ca, etcd_cert, etcd_key); "
                           "to do without, give --allow-insecure"));
    cluster.etcd.push_back(member);
  }
  if (config.has_etcd_quota_bytes()) cluster.etcd_quota_bytes = config.etcd_quota_bytes();
  return Demand(cluster.etcd_quota_bytes >= kSmallestEtcdQuota &&
                    cluster.etcd_quota_bytes <= kLargestEtcdQuota,
                "cluster.etcd_quota_bytes",
                absl::StrCat("give a number from ", kSmallestEtcdQuota, " to ", kLargestEtcdQuota));
}

}  // namespace

absl::StatusOr<ClusterOptions> ToClusterOptions(const v1::DaemonConfig& config,
                                                const DaemonOptions& daemon) {
  ClusterOptions cluster = {.name = config.cluster().name(), .node = config.cluster().node()};
  RETURN_IF_ERROR(CheckClusterName("cluster.name", cluster.name));
  RETURN_IF_ERROR(CheckClusterName("cluster.node", cluster.node));
  RETURN_IF_ERROR(ReadPeerSettings(config.cluster(), daemon, cluster));
  RETURN_IF_ERROR(ReadEtcdSettings(config.cluster(), daemon, cluster));
  return cluster;
}

}  // namespace fabtrack::server
