#include "server/base/settings.h"

#include <string>
#include <utility>
#include <vector>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/e10/names.h"
#include "proto/support/address.h"
#include "proto/support/enum_table.h"
#include "server/base/cluster_settings.h"

namespace fabtrack::server {
namespace {

constexpr auto kRoles = MakeEnumTable<Role, v1::CallerConfig::Role>({
    {Role::kIngest, v1::CallerConfig::ROLE_INGEST},
    {Role::kRead, v1::CallerConfig::ROLE_READ},
    {Role::kPlan, v1::CallerConfig::ROLE_PLAN},
    {Role::kAdmin, v1::CallerConfig::ROLE_ADMIN},
    {Role::kPeer, v1::CallerConfig::ROLE_PEER},
});

constexpr absl::Duration kLongestSetting = absl::Hours(24 * 366);
constexpr int kMaxKeptBackups = 10'000;

absl::Status Invalid(absl::string_view message) { return absl::InvalidArgumentError(message); }

absl::Duration LengthOf(const google::protobuf::Duration& duration) {
  return absl::Seconds(duration.seconds()) + absl::Nanoseconds(duration.nanos());
}

absl::StatusOr<Caller> ToCaller(const v1::CallerConfig& entry) {
  RETURN_IF_ERROR(At("name", e10::CheckName(entry.name())));
  Caller caller = {.name = entry.name(),
                   .token_hash = absl::AsciiStrToLower(entry.token_sha256()),
                   .certificate_name = entry.certificate_name()};
  for (const int each : entry.roles()) {
    const std::optional<Role> role = kRoles.FromWire(each);
    if (!role) return Invalid("roles: each must be ingest, read, plan, admin or peer");
    caller.roles.insert(*role);
  }
  if (caller.roles.empty()) return Invalid("roles: give some of ingest, read, plan and admin");
  if (caller.token_hash.empty() == caller.certificate_name.empty()) {
    return Invalid("token_sha256: give either this or certificate_name");
  }
  if (caller.roles.contains(Role::kPeer) && caller.certificate_name.empty()) {
    return Invalid("roles: a peer may speak for others, so it needs certificate_name, not a token");
  }
  // The value is not shown, since it may be the token itself.
  if (!caller.token_hash.empty() && (caller.token_hash.size() != 64 ||
                                     !absl::c_all_of(caller.token_hash, absl::ascii_isxdigit))) {
    return Invalid("token_sha256: must be the 64 hexadecimal digits that `fabtrackd token` prints");
  }
  return caller;
}

absl::Status AddCaller(const v1::CallerConfig& entry, const v1::DaemonConfig& config,
                       std::vector<Caller>& callers) {
  ASSIGN_OR_RETURN(Caller caller, ToCaller(entry));
  const bool verifiable = !config.tls_client_ca().empty() || (caller.roles.contains(Role::kPeer) &&
                                                              !config.cluster().peer_ca().empty());
  if (!caller.certificate_name.empty() && !verifiable) {
    return Invalid("certificate_name: needs tls_client_ca");
  }
  for (const Caller& other : callers) {
    if (other.token_hash == caller.token_hash &&
        other.certificate_name == caller.certificate_name) {
      return Invalid(
          absl::StrCat("name: has the same token or certificate as ", Quote(other.name)));
    }
  }
  callers.push_back(std::move(caller));
  return absl::OkStatus();
}

absl::Status ReadAccess(const v1::DaemonConfig& config, DaemonOptions& options) {
  const bool mutual_tls = !config.tls_client_ca().empty();
  if (mutual_tls && config.tls_cert().empty()) {
    return Invalid("tls_client_ca: needs tls_cert and tls_key");
  }
  // Otherwise all whom a site's authority has ever certified would be admins.
  if (mutual_tls && config.callers().empty()) {
    return Invalid("tls_client_ca: needs `callers` in the configuration, to say who may do what");
  }
  for (int i = 0; i < config.callers_size(); ++i) {
    const absl::Status added = AddCaller(config.callers(i), config, options.callers);
    if (!added.ok()) return Invalid(absl::StrCat("callers[", i, "].", added.message()));
  }
  ASSIGN_OR_RETURN(options.tls,
                   ReadTlsFiles(config.tls_cert(), config.tls_key(), config.tls_client_ca()));
  options.allow_insecure = config.allow_insecure();
  return absl::OkStatus();
}

absl::Status ReadHttp(const v1::DaemonConfig& config, DaemonOptions& options) {
  constexpr size_t kMaxBannerBytes = 200;
  RETURN_IF_ERROR(At("banner", CheckText(config.banner(), kMaxBannerBytes)));
  options.banner = config.banner();
  for (const std::string& host : config.http_hosts()) {
    RETURN_IF_ERROR(Demand(ParseAddress(host + ":80").ok(), "http_hosts",
                           absl::StrCat(Quote(host), " must be a name with no scheme or port")));
    options.http_hosts.push_back(host);
  }
  if (config.http() == "off") return absl::OkStatus();
  options.http_address = config.http().empty() ? "127.0.0.1:7411" : config.http();
  return At("http", ParseAddress(options.http_address).status());
}

absl::Status ReadBackups(const v1::DaemonConfig& config, BackupSchedule& schedule) {
  schedule.folder = config.backup_dir();
  if (config.has_backup_every()) schedule.interval = LengthOf(config.backup_every());
  if (config.has_backup_keep()) schedule.keep = config.backup_keep();
  RETURN_IF_ERROR(
      Demand(!schedule.folder.empty() || (!config.has_backup_every() && !config.has_backup_keep()),
             "backup_dir", "name the folder, or no backups are saved"));
  RETURN_IF_ERROR(Demand(schedule.interval >= absl::Seconds(1) &&
                             schedule.interval <= kLongestSetting &&
                             config.backup_every().nanos() == 0,
                         "backup_every", "give whole seconds from 1s to a year, like 6h"));
  return Demand(schedule.keep >= 1 && schedule.keep <= kMaxKeptBackups, "backup_keep",
                absl::StrCat("give a number from 1 to ", kMaxKeptBackups));
}

}  // namespace

absl::StatusOr<DaemonOptions> ToOptions(const v1::DaemonConfig& config) {
  if (config.db().empty()) return Invalid("name the database file, with --db or the key db");
  DaemonOptions options = {
      .database_path = config.db(),
      .listen_address = config.listen().empty() ? "127.0.0.1:7410" : config.listen()};
  if (config.has_future_margin()) options.future_margin = LengthOf(config.future_margin());
  if (options.future_margin < absl::ZeroDuration() || options.future_margin > kLongestSetting) {
    return Invalid("future_margin: give a duration from 0 to a year, like 5m");
  }
  RETURN_IF_ERROR(ReadHttp(config, options));
  RETURN_IF_ERROR(ReadBackups(config, options.backups));
  RETURN_IF_ERROR(ReadAccess(config, options));
  if (config.has_cluster()) {
    ASSIGN_OR_RETURN(options.cluster, ToClusterOptions(config, options));
  }
  return options;
}

std::vector<std::string> KeysThatNeedRestart(const DaemonOptions& running,
                                             const DaemonOptions& wanted) {
  std::vector<std::string> keys;
  const auto compare = [&](const char* key, const auto& in_force, const auto& in_file) {
    if (in_force != in_file) keys.emplace_back(key);
  };
  compare("db", running.database_path, wanted.database_path);
  compare("listen", running.listen_address, wanted.listen_address);
  compare("http", running.http_address, wanted.http_address);
  compare("future_margin", running.future_margin, wanted.future_margin);
  compare("allow_insecure", running.allow_insecure, wanted.allow_insecure);
  compare("http_hosts", running.http_hosts, wanted.http_hosts);
  compare("banner", running.banner, wanted.banner);
  compare("backup_dir", running.backups.folder, wanted.backups.folder);
  compare("backup_every", running.backups.interval, wanted.backups.interval);
  compare("backup_keep", running.backups.keep, wanted.backups.keep);
  compare("cluster", running.cluster.has_value(), wanted.cluster.has_value());
  if (!running.cluster || !wanted.cluster) return keys;
  const ClusterOptions& before = *running.cluster;
  const ClusterOptions& after = *wanted.cluster;
  compare("cluster.name", before.name, after.name);
  compare("cluster.node", before.node, after.node);
  compare("cluster.advertise", before.advertise, after.advertise);
  compare("cluster.etcd", before.etcd, after.etcd);
  compare("cluster.etcd_quota_bytes", before.etcd_quota_bytes, after.etcd_quota_bytes);
  return keys;
}

}  // namespace fabtrack::server
