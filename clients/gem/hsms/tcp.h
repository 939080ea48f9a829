// Makes TCP connections, by connecting or by listening. The sockets come with TCP_NODELAY and
// keep-alive set. Each object belongs to the one thread that runs its io_context, calls nothing
// once it is destroyed, and may be destroyed from its own callback.

#ifndef FABTRACK_CLIENTS_GEM_HSMS_TCP_H_
#define FABTRACK_CLIENTS_GEM_HSMS_TCP_H_
// clang-format off
#include <utility>  // Asio 1.74 needs it, and does not include it.
// clang-format on

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <functional>
#include <memory>

#include "absl/status/statusor.h"
#include "clients/gem/hsms/clock.h"
#include "core/base/time.h"
#include "proto/support/address.h"

namespace fabtrack::hsms {

using Socket = boost::asio::ip::tcp::socket;

// One attempt to connect, which ends with the object.
class Dialer {
 public:
  using Done = std::function<void(absl::StatusOr<Socket>)>;

  // Calls `done` once, later, with the socket or with UNAVAILABLE.
  Dialer(boost::asio::io_context& io, Clock& clock, const Address& address, Micros timeout,
         Done done);
  Dialer(const Dialer&) = delete;
  Dialer& operator=(const Dialer&) = delete;
  ~Dialer();

 private:
  class Attempt;
  std::shared_ptr<Attempt> attempt_;
};

// Accepts connections for as long as it exists.
class Listener {
 public:
  using Accepted = std::function<void(Socket)>;

  // Port 0 picks a free one. The error names the address and the cause.
  static absl::StatusOr<std::unique_ptr<Listener>> Open(boost::asio::io_context& io, Clock& clock,
                                                        const Address& address, Accepted accepted);
  virtual ~Listener() = default;

  virtual int port() const = 0;
};

}  // namespace fabtrack::hsms

#endif  // FABTRACK_CLIENTS_GEM_HSMS_TCP_H_
