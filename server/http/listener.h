// The HTTP/1.1 port. One thread moves the bytes of all connections.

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

// Fewer if the process may open under twice as many files, so that the database always finds one.
inline constexpr size_t kMaxHttpConnections = 4'096;
inline constexpr size_t kMaxHttpHeadBytes = size_t{32} << 10;
inline constexpr size_t kMaxHttpBodiesBytes = size_t{1} << 30;  // Being read, on all connections.
// For a head, a body or a response to pass, and for an idle connection.
inline constexpr int kHttpPatienceSeconds = 60;

// It must outlive every exchange.
class HttpListener {
 public:
  // Runs on the listener's thread once a request's head is in, and must not block.
  using Handler = std::function<void(const HttpRequest&, const std::shared_ptr<Exchange>&)>;

  static absl::StatusOr<std::unique_ptr<HttpListener>> Start(const std::string& address,
                                                             const TlsMaterial& tls,
                                                             size_t max_body_bytes,
                                                             Handler handler);

  virtual ~HttpListener() = default;

  virtual int port() const = 0;

  // Closes the port and all connections. Once it returns, the handler is not called again.
  virtual void Close() = 0;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_HTTP_LISTENER_H_
