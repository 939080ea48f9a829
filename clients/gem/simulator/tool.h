// The GEM side of a simulated tool. It answers a host's requests, and reports the events and alarms
// that its owner tells it of. Like a real tool, it keeps the host's reports, links and choices from
// one connection to the next, and starts with all events and alarms disabled and no spooling.
//
// It sends one event or alarm at a time, and the next once the host has replied. When a message
// cannot be sent, or gets no reply, it is spooled if S2F43 chose it, and is otherwise lost. So a
// host that stored a message and died before replying gets it again. While the spool holds
// anything, new messages join it, until S6F23 has emptied it. No reply within T3 ends the
// connection. A message that the host refuses or aborts is lost.
//
// A tool belongs to the one thread that runs its io_context. Thousands may share that thread.

#ifndef FABTRACK_CLIENTS_GEM_SIMULATOR_TOOL_H_
#define FABTRACK_CLIENTS_GEM_SIMULATOR_TOOL_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>

#include "absl/status/statusor.h"
#include "clients/gem/hsms/clock.h"
#include "clients/gem/hsms/link.h"
#include "clients/gem/secs/message.h"
#include "clients/gem/simulator/catalog.h"
#include "clients/gem/simulator/tool_options.h"

namespace fabtrack::simulator {

class Tool {
 public:
  // Is called when the host has accepted a message with code 0, which may be after spooling.
  using Acknowledged = std::function<void()>;

  // Sees each primary of the host first. If it returns true, the tool does nothing more with it.
  using Interceptor = std::function<bool(const secs::Message&, const hsms::Transaction&)>;

  // Fails only if it cannot listen. `io` and `clock` must outlive the tool.
  static absl::StatusOr<std::unique_ptr<Tool>> Start(boost::asio::io_context& io,
                                                     hsms::Clock& clock, Catalog catalog,
                                                     const ToolOptions& options);
  virtual ~Tool() = default;

  // The IDs that these take must be in the catalog. An event's reports hold the values of the
  // moment. A disabled event or alarm sends nothing, nor does an alarm that stays as it was.
  virtual void SetVariable(int64_t id, secs::Item value) = 0;
  void Trigger(int64_t event) { Trigger(event, nullptr); }
  virtual void Trigger(int64_t event, Acknowledged acknowledged) = 0;
  virtual void SetAlarm(int64_t id, bool is_set) = 0;

  // While it is unplugged, the tool has no connection and its port is closed. Plugging it in opens
  // the same port again.
  virtual void Unplug() = 0;
  virtual absl::Status PlugIn() = 0;

  virtual void Intercept(Interceptor interceptor) = 0;

  // They may be changed at any time.
  virtual Quirks& quirks() = 0;

  // For sending what the tool would not. There is none while the tool is unplugged.
  virtual hsms::Link& link() = 0;

  virtual int port() const = 0;

  // Whether S1F13 has been exchanged on the present connection.
  virtual bool is_communicating() const = 0;

  // Whether the host has enabled the event.
  virtual bool is_enabled(int64_t event) const = 0;

  // The messages that have yet to be answered, spooled or not, and those that were given up.
  virtual size_t waiting_count() const = 0;
  virtual size_t lost_count() const = 0;
};

}  // namespace fabtrack::simulator

#endif  // FABTRACK_CLIENTS_GEM_SIMULATOR_TOOL_H_
