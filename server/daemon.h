// The whole service: the database, the scheduler and the jobs, served over gRPC and HTTP.
// `fabtrackd` runs one, and so does the command line for --db. It logs through spdlog's default
// logger.

#ifndef FABTRACK_SERVER_DAEMON_H_
#define FABTRACK_SERVER_DAEMON_H_

#include <memory>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "server/base/options.h"

namespace grpc {
class Channel;
}  // namespace grpc

namespace fabtrack::server {

// Thread-safe. Destroying it ends open streams, finishes the calls under way and closes the file.
class Daemon {
 public:
  // Opens the database and the ports, and returns once the daemon is ready for calls. A node of
  // a cluster may return before it has joined. It keeps trying, and is unhealthy until then.
  static absl::StatusOr<std::unique_ptr<Daemon>> Start(const DaemonOptions& options);

  virtual ~Daemon() = default;

  // The ports that gRPC and HTTP listen on. Each is 0 if that transport has no port.
  virtual int port() const = 0;
  virtual int http_port() const = 0;

  // Has both ports use `tls`, as ReadTlsFiles() gave it, for new connections. Open ones go on.
  // After an error both still use what they had. To turn TLS or mutual TLS on or off takes a
  // restart, and is FAILED_PRECONDITION here. If TLS is off and stays off, it does nothing.
  virtual absl::Status ReplaceTls(const TlsMaterial& tls) = 0;

  // Calls `read` for the settings, and takes the callers and the TLS material from them, both or
  // neither. No connection is dropped, but open calls that would now be refused are ended. It never
  // turns authentication off. The outcome is logged, and shown in /metrics. Calls must not overlap.
  virtual void Reload(absl::FunctionRef<absl::StatusOr<DaemonOptions>()> read) = 0;

  // Returns a gRPC channel to this daemon that needs no port.
  virtual std::shared_ptr<grpc::Channel> InProcessChannel() = 0;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_DAEMON_H_
