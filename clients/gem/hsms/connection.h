// One TCP connection of a link, as a stream of frames. It knows the limits of frames and T8, and
// nothing of what the frames mean. It belongs to the one thread that runs its io_context.

#ifndef FABTRACK_CLIENTS_GEM_HSMS_CONNECTION_H_
#define FABTRACK_CLIENTS_GEM_HSMS_CONNECTION_H_

#include <array>
#include <cstddef>
#include <functional>
#include <memory>
#include <string>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "clients/gem/hsms/clock.h"
#include "clients/gem/hsms/frame.h"
#include "clients/gem/hsms/link_options.h"
#include "clients/gem/hsms/tcp.h"

namespace fabtrack::hsms {

// A peer that leaves more than this unread loses its connection.
inline constexpr size_t kMaxUnsentBytes = kMaxFrameBytes;

// It keeps itself alive while it is open, so its owner must call Close().
class Connection : public std::enable_shared_from_this<Connection> {
 public:
  // Neither is called from within a call to the connection, nor once it is closed. The connection
  // outlives the call, whatever the handler does.
  struct Handlers {
    std::function<void(Connection&, const Frame&)> frame;
    std::function<void(Connection&, const absl::Status& why)> ended;
  };

  Connection(Socket socket, Clock& clock, const LinkOptions& options, Handlers handlers);

  // Starts reading. Call it once, when a shared_ptr holds the connection.
  void Start() { Read(); }

  void Send(absl::string_view bytes);

  // What the socket has not taken yet is dropped.
  void Close();

  bool is_open() const { return socket_.is_open(); }

 private:
  void Read();
  void OnRead(const boost::system::error_code& error, size_t count);
  void Flush();
  void End(const absl::Status& why);

  Socket socket_;
  Handlers handlers_;
  Micros t8_;
  std::unique_ptr<Timer> t8_timer_;
  // It is small, so that a peer that sends much takes turns with the others.
  std::array<char, 8192> input_{};
  FrameReader reader_;
  std::string unsent_;
  bool has_overflowed_ = false;
};

}  // namespace fabtrack::hsms

#endif  // FABTRACK_CLIENTS_GEM_HSMS_CONNECTION_H_
