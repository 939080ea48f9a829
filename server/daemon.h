// The whole service: a tracker behind gRPC and HTTP. `fabtrackd` runs one, and so does the command
// line for --db. It logs through spdlog's default logger.

#ifndef FABTRACK_SERVER_DAEMON_H_
#define FABTRACK_SERVER_DAEMON_H_

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/clock.h"
#include "absl/time/time.h"
#include "proto/support/credential_files.h"
#include "server/access/callers.h"

namespace grpc {
class Channel;
}  // namespace grpc

namespace fabtrack::server {

struct WebFile {
  std::string path;
  std::string content_type;
  std::string content;
};

struct DaemonOptions {
  std::string database_path;
  bool create_database = true;
  std::string listen_address;  // HOST:PORT, where port 0 picks a free one. Empty for no port.
  std::string http_address;    // Likewise.
  std::vector<std::string> http_hosts;  // The names that browsers may use; see CheckOrigin.
  std::vector<WebFile> web_files;
  std::string banner;                               // For the dashboard to show on every page.
  absl::Duration future_margin = absl::Minutes(5);  // How far ahead of the clock an event may be.
  std::function<absl::Time()> clock = absl::Now;
  // Without it nothing happens unasked: the scheduler runs only for a call that needs it, no model
  // is refitted, and no unfinished job is taken up.
  bool background = true;
  TlsMaterial tls;              // With no certificate, no TLS. With authorities, mutual TLS.
  std::vector<Caller> callers;  // With none, whoever can connect may do anything.
  bool allow_insecure = false;  // Listen beyond loopback even without `tls` or `callers`.
};

// Thread-safe. Destroying it ends open streams, finishes the calls under way and closes the file.
class Daemon {
 public:
  // Returns once it serves.
  static absl::StatusOr<std::unique_ptr<Daemon>> Start(const DaemonOptions& options);

  virtual ~Daemon() = default;

  // Each is 0 if it has none.
  virtual int port() const = 0;
  virtual int http_port() const = 0;

  virtual std::shared_ptr<grpc::Channel> InProcessChannel() = 0;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_DAEMON_H_
