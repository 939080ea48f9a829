// An HSMS-SS link to one peer, for a host or for a tool. It connects or listens, selects, answers
// control frames, probes an idle connection, pairs replies with requests, and starts again whenever
// the connection is lost. Nothing of one connection is carried over to the next.
//
// A link belongs to the one thread that runs its io_context. No handler is called from within a
// call to the link, nor after the link is destroyed. A handler may call the link or destroy it.

#ifndef FABTRACK_CLIENTS_GEM_HSMS_LINK_H_
#define FABTRACK_CLIENTS_GEM_HSMS_LINK_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "clients/gem/hsms/clock.h"
#include "clients/gem/hsms/frame.h"
#include "clients/gem/hsms/link_options.h"
#include "clients/gem/secs/message.h"

namespace fabtrack::hsms {

// What is needed to answer a primary. It may be kept, to answer later.
struct Transaction {
  Header header;
  uint64_t connection = 0;  // Counts the link's connections.
};

enum class Direction { kReceived, kSent };

// Any of these may be left empty.
struct LinkHandlers {
  // Data may now be sent.
  std::function<void()> selected;

  // A connection has ended, or an attempt at one has failed, so it may come without `selected`.
  // The link tries again by itself. Requests that were waiting are forgotten: their handlers are
  // never called.
  std::function<void(const absl::Status& why)> closed;

  // The peer has sent a message with an odd function, whatever its device ID. Errors of stream 9
  // come here only if they name no waiting request.
  std::function<void(const secs::Message& message, const Transaction& transaction)> primary;

  // Any whole frame has arrived on a selected link, even a Linktest. This precedes its handling.
  std::function<void()> heard;

  // Something was wrong that did not end the connection, such as a reply that nothing waits for, a
  // second peer, or a primary with a malformed body. The link aborts such a primary by itself.
  std::function<void(const absl::Status& what)> problem;

  // Gets every frame. Unlike the others it is called from within calls, and may not use the link.
  std::function<void(Direction direction, const Frame& frame)> trace;
};

class Link {
 public:
  // Gets the reply, or an error whose message names the request and the likely cause:
  //   ABORTED              function 0, which probably means that the tool is off-line
  //   DEADLINE_EXCEEDED    no reply within T3; the message names the device ID
  //   UNIMPLEMENTED        S9F3 or S9F5
  //   FAILED_PRECONDITION  S9F1, a wrong device ID; or a Reject
  //   INVALID_ARGUMENT     another error of stream 9, or a malformed or mismatched reply
  using ReplyHandler = std::function<void(absl::StatusOr<secs::Message> reply)>;

  // Fails only if a passive link cannot listen. `io` and `clock` must outlive the link.
  static absl::StatusOr<std::unique_ptr<Link>> Start(boost::asio::io_context& io, Clock& clock,
                                                     const LinkOptions& options,
                                                     LinkHandlers handlers);

  // Sends Separate if that can be done at once, and closes the connection.
  virtual ~Link() = default;

  virtual bool is_selected() const = 0;

  // The port at which a passive link listens, or to which an active one connects.
  virtual int port() const = 0;

  // Sends a primary with W set. Unless the link is selected, it does nothing.
  virtual void Request(secs::Message message, ReplyHandler handler) = 0;

  // Sends a primary without W. Unless the link is selected, it does nothing.
  virtual void Send(secs::Message message) = 0;

  // These answer with the next function, or with function 0. They do nothing if the primary had no
  // W, or if its connection has ended.
  virtual void Reply(const Transaction& transaction, std::optional<secs::Item> body) = 0;
  virtual void Abort(const Transaction& transaction) = 0;

  // Sends any bytes, which is how a simulated tool talks nonsense.
  virtual void SendBytes(absl::string_view bytes) = 0;

  // Ends the present connection, if there is one, with Separate. `closed` then gets `why`.
  virtual void Disconnect(const absl::Status& why) = 0;
};

}  // namespace fabtrack::hsms

#endif  // FABTRACK_CLIENTS_GEM_HSMS_LINK_H_
