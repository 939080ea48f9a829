// An exchange is one HTTP request and its response. Handlers use this interface so that they need
// not include Boost.Beast, whose headers are slow to compile.

#ifndef FABTRACK_SERVER_HTTP_EXCHANGE_H_
#define FABTRACK_SERVER_HTTP_EXCHANGE_H_

#include <chrono>
#include <functional>
#include <optional>
#include <string>

#include "server/access/callers.h"

namespace fabtrack::server {

// The header by which a request asks for heartbeats on its stream.
inline constexpr const char* kHeartbeatHeader = "Fabtrack-Heartbeat-Ms";

// All of a request but its body. A header that is absent is empty.
struct HttpRequest {
  std::string method;
  std::string path;  // Without its query.
  std::string host;  // Only a request of HTTP/1.0 may have none.
  std::optional<std::string> origin;
  std::string media_type;  // The Content-Type, in lower case and without parameters.
  std::string encoding;    // The Content-Encoding header.
  Evidence evidence;
  std::string peer;   // The client's IP address.
  std::string query;  // What follows the "?" of its target. It may hold a secret, so never log it.
  std::string stream_encoding;  // The Connect-Content-Encoding header.
  std::string heartbeat_ms;     // The kHeartbeatHeader.
};

struct HttpResponse {
  int status = 200;
  std::string content_type = "text/plain; charset=utf-8";
  std::string body;
};

// A piece that a stream sends whenever it has been quiet for `interval`, so that a proxy does not
// take it for dead.
struct Heartbeat {
  std::chrono::milliseconds interval;
  std::string piece;
};

// Thread-safe. No method waits; each callback runs once, later, on the listener's thread. An
// exchange is over with its response or its last piece, and must not be used after that.
class Exchange {
 public:
  // `ok` is false if the bytes could not be written.
  using Done = std::function<void(bool ok)>;

  virtual ~Exchange() = default;

  // Reads the whole body. The error is RESOURCE_EXHAUSTED if it is too large or too many others are
  // being read, and INVALID_ARGUMENT if it breaks off.
  //
  // `on_gone` runs if the client is then found to have left, and may never run. The exchange must
  // still be brought to its end.
  virtual void ReadBody(std::function<void(absl::StatusOr<std::string>)> on_body,
                        std::function<void()> on_gone) = 0;

  virtual void Respond(HttpResponse response, Done done) = 0;

  // Starts a response of status 200 whose body comes in pieces.
  virtual void BeginStream(std::string content_type, std::optional<Heartbeat> heartbeat) = 0;
  // Sends the next piece after BeginStream(). The connection is closed after the `last`.
  virtual void SendPiece(std::string piece, bool last, Done done) = 0;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_HTTP_EXCHANGE_H_
