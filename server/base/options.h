// Everything that can be chosen about a daemon, as checked values. settings.h makes them from the
// configuration file and the flags.

#ifndef FABTRACK_SERVER_BASE_OPTIONS_H_
#define FABTRACK_SERVER_BASE_OPTIONS_H_

#include <cstdint>
#include <functional>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "absl/time/clock.h"
#include "absl/time/time.h"
#include "proto/support/credential_files.h"

namespace fabtrack::server {

// What a caller may do. docs/security.md describes each role.
enum class Role : uint8_t { kIngest, kRead, kPlan, kAdmin, kPeer };
using Roles = std::set<Role>;

// Someone whom the daemon lets in, by a token or by a client certificate.
struct Caller {
  std::string name;
  Roles roles;
  std::string token_hash;        // The token's SHA-256 in lower-case hexadecimal; empty for none.
  std::string certificate_name;  // A name in the client's certificate; empty for none.
};

// A file of the dashboard, with the path at which it is served.
struct WebFile {
  std::string path;
  std::string content_type;
  std::string content;
};

// Where and how often the daemon saves backups by itself.
struct BackupSchedule {
  std::string folder;  // Empty for no backups.
  absl::Duration interval = absl::Hours(24);
  int keep = 7;  // How many of the newest backups stay.
};

// A daemon's place in a cluster.
struct ClusterOptions {
  std::string name;
  std::string node;
  std::string version;  // Of the program, for the other nodes to show.
  // The HOST:PORT at which the other nodes reach this one. Port 0 stands for the one it listens on.
  std::string advertise;
  std::vector<std::string> etcd;  // The HOST:PORT of each member.
  TlsMaterial etcd_tls;           // With no authorities, no TLS.
  int64_t etcd_quota_bytes = int64_t{2} << 30;
  std::string peer_authorities;  // Who signs the nodes' certificates, as PEM. Empty without TLS.
};

struct DaemonOptions {
  std::string database_path;
  bool create_database = true;  // If false, a missing file is an error.
  std::string listen_address;   // HOST:PORT, where port 0 picks a free one. Empty for no port.
  std::string http_address;     // The same for the HTTP port.
  // The host names by which browsers may reach the daemon, besides localhost and IP addresses.
  std::vector<std::string> http_hosts;
  std::vector<WebFile> web_files;
  std::string banner;                               // For the dashboard to show on every page.
  absl::Duration future_margin = absl::Minutes(5);  // How far ahead of the clock an event may be.
  std::function<absl::Time()> clock = absl::Now;
  // Whether the daemon works unasked. If false, the scheduler runs only for a call that needs it,
  // no model is refitted, no backup is saved, and jobs left by an earlier run are not taken up.
  bool background = true;
  // Gets lines for a person while a file of an older format is being upgraded.
  std::function<void(const std::string&)> upgrade_log = [](const std::string&) {};
  TlsMaterial tls;              // With no certificate, no TLS. With authorities, mutual TLS.
  std::vector<Caller> callers;  // With none, whoever can connect may do anything.
  bool allow_insecure = false;  // Listen beyond loopback even without `tls` or `callers`.
  BackupSchedule backups;
  std::optional<ClusterOptions> cluster;  // Absent for a single daemon.
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_BASE_OPTIONS_H_
