// All that the gateway does for one tool. It is the tool's host (gem_host.h), or it stands between
// the tool and another host (relay.h). Either way it puts what the tool says into the spool, and
// logs through spdlog.

#ifndef FABTRACK_CLIENTS_GEM_HOST_SESSION_H_
#define FABTRACK_CLIENTS_GEM_HOST_SESSION_H_

#include <atomic>
#include <cstdint>
#include <memory>

#include "absl/status/statusor.h"
#include "clients/gem/config/tool_config.h"
#include "clients/gem/hsms/clock.h"
#include "clients/gem/spool/spool.h"

namespace fabtrack::gem {

// What sessions share. `io` and `clock` must outlive the spool's last answer, and all three must
// outlive the sessions.
struct SessionContext {
  boost::asio::io_context* io = nullptr;
  hsms::Clock* clock = nullptr;
  Spool* spool = nullptr;
  bool trace = false;  // Whether to log every frame.
};

// Any thread may read these.
struct SessionStatus {
  std::atomic<bool> is_up = false;            // The link is selected, and start-up has ended.
  std::atomic<int64_t> stored_messages = 0;   // Event reports and alarms that were synced.
  std::atomic<int64_t> refused_messages = 0;  // Those that the spool did not take.
  std::atomic<Micros> clock_error = 0;        // How far the tool's clock was last seen to be ahead.
};

// A session belongs to the one thread that runs its io_context, and works until it is destroyed.
class Session {
 public:
  virtual ~Session() = default;

  virtual const SessionStatus& status() const = 0;

  // The port at which it listens or, if it does not, the tool's.
  virtual int port() const = 0;
};

// Fails only if it cannot listen.
absl::StatusOr<std::unique_ptr<Session>> StartSession(const SessionContext& context,
                                                      ToolConfig config);

}  // namespace fabtrack::gem

#endif  // FABTRACK_CLIENTS_GEM_HOST_SESSION_H_
