// One HTTP connection. It reads requests one after another, and acts as the Exchange on which each
// is answered.

#ifndef FABTRACK_SERVER_HTTP_CONNECTION_H_
#define FABTRACK_SERVER_HTTP_CONNECTION_H_
// clang-format off
#include <utility>  // Asio 1.74 needs it, and does not include it.
// clang-format on

#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/ssl/context.hpp>
#include <memory>
#include <optional>

#include "server/base/quota.h"
#include "server/http/listener.h"

namespace fabtrack::server {

// What the connections of one port share.
struct HttpPort {
  std::optional<boost::asio::ssl::context> tls;
  size_t max_body_bytes = 0;
  HttpListener::Handler handler;
  Quota bodies{kMaxHttpBodiesBytes};  // The bytes of request bodies that are being read.
};

// Serve() and Close() must be called on the listener's thread.
class HttpConnection : public Exchange {
 public:
  // Starts to serve `socket`. The connection keeps itself alive while it has something to do, and
  // holds `seat`, its share of the limit on connections, until then. `port` must outlive it.
  static std::weak_ptr<HttpConnection> Serve(boost::asio::ip::tcp::socket socket, HttpPort& port,
                                             Quota::Lease seat);

  virtual void Close() = 0;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_HTTP_CONNECTION_H_
