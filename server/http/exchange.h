// One HTTP request and its response, with nothing of Beast, whose headers are slow to compile.

#ifndef FABTRACK_SERVER_HTTP_EXCHANGE_H_
#define FABTRACK_SERVER_HTTP_EXCHANGE_H_

#include <functional>
#include <optional>
#include <string>

#include "server/access/callers.h"

namespace fabtrack::server {

// All of a request but its body. A header that is absent is empty.
struct HttpRequest {
  std::string method;
  std::string path;  // Without its query.
  std::string host;
  std::optional<std::string> origin;
  std::string media_type;  // Of Content-Type, in lower case and without parameters.
  std::string encoding;    // Of Content-Encoding.
  Evidence evidence;
  std::string peer;
};

struct HttpResponse {
  int status = 200;
  std::string content_type = "text/plain; charset=utf-8";
  std::string body;
};

// Thread-safe. No method waits; each callback runs once, later, on the listener's thread. An
// exchange is over with its response or its last piece, and must not be used after that.
class Exchange {
 public:
  using Done = std::function<void(bool ok)>;

  virtual ~Exchange() = default;

  virtual void ReadBody(std::function<void(absl::StatusOr<std::string>)> on_body) = 0;

  virtual void Respond(HttpResponse response, Done done) = 0;

  // Starts a response of status 200 whose body comes in pieces. `on_gone` runs if the connection
  // ends, and may never run.
  virtual void BeginStream(std::string content_type, std::function<void()> on_gone) = 0;
  virtual void SendPiece(std::string piece, bool last, Done done) = 0;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_HTTP_EXCHANGE_H_
