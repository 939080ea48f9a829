// Listens on the HTTP/1.1 port, and hands each request to a handler. One thread moves the bytes of
// all connections. A request's "head" is its first line and its headers.

#ifndef FABTRACK_SERVER_HTTP_LISTENER_H_
#define FABTRACK_SERVER_HTTP_LISTENER_H_

#include <cstddef>
#include <functional>
#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "proto/support/credential_files.h"
#include "server/http/exchange.h"

namespace fabtrack::server {

// The limit is also at most half of the files that the process may open, so that the database can
// always open its own.
inline constexpr size_t kMaxHttpConnections = 4'096;
inline constexpr size_t kMaxHttpHeadBytes = size_t{32} << 10;
inline constexpr size_t kMaxHttpBodiesBytes = size_t{1} << 30;  // Being read, on all connections.
// How long a head, a body or a response may take to pass, and how long a connection may be idle.
inline constexpr int kHttpPatienceSeconds = 60;

// The listener must outlive every exchange that it hands out.
class HttpListener {
 public:
  // Runs on the listener's thread once a request's head is in, and must not block.
  using Handler = std::function<void(const HttpRequest&, const std::shared_ptr<Exchange>&)>;

  // `address` is HOST:PORT, where port 0 picks a free one. With no certificate in `tls` it serves
  // plain HTTP. Returns UNAVAILABLE if it cannot listen there.
  static absl::StatusOr<std::unique_ptr<HttpListener>> Start(const std::string& address,
                                                             const TlsMaterial& tls,
                                                             size_t max_body_bytes,
                                                             Handler handler);

  virtual ~HttpListener() = default;

  virtual int port() const = 0;

  // Later handshakes use `tls`, and open connections go on. After an error nothing has changed. The
  // listener must have been started with a certificate.
  virtual absl::Status ReplaceTls(const TlsMaterial& tls) = 0;

  // Closes the port and all connections. Once it returns, the handler is not called again.
  virtual void Close() = 0;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_HTTP_LISTENER_H_
