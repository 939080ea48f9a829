#include "server/http/connection.h"

#include <algorithm>
#include <array>
#include <boost/asio/write.hpp>
#include <boost/beast/core.hpp>
#include <boost/beast/http.hpp>
#include <boost/beast/ssl.hpp>
#include <deque>
#include <sstream>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "server/http/tls.h"

namespace fabtrack::server {
namespace {

namespace asio = boost::asio;
namespace beast = boost::beast;
namespace http = beast::http;
using beast::error_code;

constexpr std::chrono::seconds kPatience(kHttpPatienceSeconds);
constexpr std::chrono::seconds kLinger(5);

// The trailer of a chunked body is a list of headers that only the size of the read buffer limits.
// Beast throws on a header of 64 KiB, which would leave its call open for good, so none may fit.
constexpr size_t kReadBufferBytes = size_t{64} << 10;
static_assert(kReadBufferBytes > kMaxHttpHeadBytes);

HttpRequest Digest(const http::request_header<>& head) {
  const auto before = [](beast::string_view text, char end) {
    return std::string(text.substr(0, text.find(end)));
  };
  HttpRequest request = {
      .method = std::string(head.method_string()),
      .path = before(head.target(), '?'),
      .host = std::string(head[http::field::host]),
      .media_type = absl::AsciiStrToLower(
          absl::StripAsciiWhitespace(before(head[http::field::content_type], ';'))),
      .encoding = std::string(head[http::field::content_encoding]),
      .evidence = {.authorization = std::string(head[http::field::authorization])}};
  if (head.target().size() > request.path.size()) {
    request.query = std::string(head.target().substr(request.path.size() + 1));
  }
  if (head.count(http::field::origin) > 0) request.origin = std::string(head[http::field::origin]);
  return request;
}

http::response<http::empty_body> HeadOf(int status, const std::string& content_type) {
  http::response<http::empty_body> head;
  head.result(status);
  head.set(http::field::content_type, content_type);
  head.set(http::field::cache_control, "no-store");
  head.set("Content-Security-Policy",
           "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'");
  head.set("Cross-Origin-Resource-Policy", "same-origin");
  head.set("X-Content-Type-Options", "nosniff");
  if (status == 401) head.set(http::field::www_authenticate, "Bearer");
  return head;
}

std::string BytesOf(const http::response_header<>& head) {
  std::ostringstream out;
  out << head;
  return std::move(out).str();
}

class BeastConnection : public HttpConnection,
                        public std::enable_shared_from_this<BeastConnection> {
 public:
  BeastConnection(asio::ip::tcp::socket socket, HttpPort& port, Quota::Lease seat)
      : port_(&port), seat_(std::move(seat)), tcp_(std::move(socket)) {
    error_code ignored;
    peer_ = tcp_.socket().remote_endpoint(ignored).address().to_string();
    tcp_.socket().set_option(asio::ip::tcp::no_delay(true), ignored);
    tcp_.socket().set_option(asio::socket_base::keep_alive(true), ignored);
  }

  void Greet() {
    if (!port_->tls) return ReadHead();
    tls_.emplace(tcp_, *port_->tls);
    tcp_.expires_after(kPatience);
    tls_->async_handshake(asio::ssl::stream_base::server,
                          [self = shared_from_this()](error_code error) {
                            if (!error) self->ReadHead();
                          });
  }

  void Close() override {
    closed_ = true;
    tcp_.close();
  }

  void ReadBody(std::function<void(absl::StatusOr<std::string>)> on_body) override {
    Later([this, on_body = std::move(on_body)] {
      if (parser_->is_done()) return on_body(std::string());
      const uint64_t expected = parser_->content_length().value_or(port_->max_body_bytes);
      if (expected > port_->max_body_bytes) return on_body(TooLarge());
      body_room_ = port_->bodies.Take(expected);
      if (body_room_ == nullptr) {
        return on_body(absl::ResourceExhaustedError(
            "the daemon is reading too many large requests; send this one again later"));
      }
      parser_->body_limit(port_->max_body_bytes);
      if (beast::iequals(parser_->get()[http::field::expect], "100-continue")) {
        Write("HTTP/1.1 100 Continue\r\n\r\n", [](bool) {});
      }
      reading_ = true;
      const Completion then = Then([this, on_body](error_code error) {
        reading_ = false;
        body_room_.reset();
        if (!error) return on_body(std::move(parser_->get().body()));
        on_body(error == http::error::body_limit
                    ? TooLarge()
                    : absl::InvalidArgumentError("the body is broken off: " + error.message()));
      });
      WithStream([&](auto& stream) { http::async_read(stream, buffer_, *parser_, then); });
    });
  }

  void Respond(HttpResponse response, Done done) override {
    Later([this, response = std::move(response), done = std::move(done)] {
      const bool go_on =
          !reading_ && parser_->is_done() && parser_->keep_alive() && BodyIsDelimited();
      auto head = HeadOf(response.status, response.content_type);
      head.content_length(response.body.size());
      head.set(http::field::connection, go_on ? "keep-alive" : "close");
      std::string bytes = BytesOf(head);
      if (parser_->get().method() != http::verb::head) bytes += response.body;
      Write(std::move(bytes), [this, go_on, done](bool ok) {
        done(ok);
        if (ok && go_on) return ReadHead();
        HangUp();
      });
    });
  }

  void BeginStream(std::string content_type, std::function<void()> on_gone) override {
    Later([this, content_type = std::move(content_type), on_gone = std::move(on_gone)] {
      auto head = HeadOf(200, content_type);
      head.chunked(Chunked());
      head.keep_alive(false);
      head.set("X-Accel-Buffering", "no");  // Or nginx in front would hold news back.
      Write(BytesOf(head), [](bool) {});
      if (reading_ || !parser_->is_done()) return;
      // The client has nothing more to say, so whatever ends this read ends the stream.
      reading_ = true;
      const Completion then = Then([this, on_gone](error_code) {
        Close();
        on_gone();
      });
      tcp_.expires_never();
      WithStream([&](auto& stream) { stream.async_read_some(asio::buffer(scrap_), then); });
    });
  }

  void SendPiece(std::string piece, bool last, Done done) override {
    Later([this, piece = std::move(piece), last, done = std::move(done)] {
      Write(Chunked() ? absl::StrCat(absl::Hex(piece.size()), "\r\n", piece, "\r\n",
                                     last ? "0\r\n\r\n" : "")
                      : piece,
            [this, last, done](bool ok) {
              if (last) HangUp();
              done(ok);
            });
    });
  }

 private:
  // One type for all, so that Beast's operations are compiled once for each kind of stream.
  using Completion = std::function<void(error_code, size_t)>;

  // Wraps `next` so that the connection stays alive until it has run, and restarts the timeout.
  Completion Then(std::function<void(error_code)> next) {
    tcp_.expires_after(kPatience);
    return [self = shared_from_this(), next = std::move(next)](error_code error, size_t) {
      next(error);
    };
  }

  void Later(std::function<void()> task) {
    asio::post(tcp_.get_executor(),
               [self = shared_from_this(), task = std::move(task)] { task(); });
  }

  void WithStream(const auto& operation) { tls_ ? operation(*tls_) : operation(tcp_); }

  bool Chunked() const { return parser_->get().version() >= 11; }

  // Beast ignores a Transfer-Encoding that does not end in "chunked", and would take the body of
  // such a request for the next request.
  bool BodyIsDelimited() const {
    const auto [first, last] = parser_->get().equal_range(http::field::transfer_encoding);
    return parser_->chunked() || std::all_of(first, last, [](const auto& header) {
             return beast::iequals(header.value(), "identity");
           });
  }

  absl::Status TooLarge() const {
    return absl::ResourceExhaustedError(absl::StrCat("the request is over the limit of ",
                                                     port_->max_body_bytes >> 20,
                                                     " MiB; send it in parts"));
  }

  void ReadHead() {
    parser_.emplace();
    parser_->header_limit(kMaxHttpHeadBytes);
    parser_->body_limit(std::numeric_limits<uint64_t>::max());  // ReadBody can say why not.
    const Completion then = Then([this](error_code error) { OnHead(error); });
    WithStream([&](auto& stream) { http::async_read_header(stream, buffer_, *parser_, then); });
  }

  void OnHead(error_code error) {
    if (closed_ || error == http::error::end_of_stream) return;
    if (!error && !BodyIsDelimited()) error = http::error::bad_transfer_encoding;
    if (!error) {
      HttpRequest request = Digest(parser_->get());
      request.peer = peer_;
      if (tls_) request.evidence.certificate_names = PeerNames(*tls_->native_handle());
      port_->handler(request, shared_from_this());
    } else if (error.category() == make_error_code(http::error::bad_method).category()) {
      Respond({.status = error == http::error::header_limit ? 431 : 400,
               .body = "this is not an HTTP/1.1 request: " + error.message() + "\n"},
              [](bool) {});
    }
  }

  void Write(std::string bytes, Done done) {
    outbox_.emplace_back(std::move(bytes), std::move(done));
    if (outbox_.size() == 1) WriteFirst();
  }

  void WriteFirst() {
    const Completion then = Then([this](error_code error) {
      const Done done = std::move(outbox_.front().second);
      outbox_.pop_front();
      if (error) Close();
      if (!outbox_.empty()) WriteFirst();
      done(!error);
    });
    WithStream([&](auto& stream) {
      asio::async_write(stream, asio::buffer(outbox_.front().first), then);
    });
  }

  // To close with a body unread would reset the connection, and the client might miss why.
  void HangUp() {
    if (reading_ || closed_) return Close();
    error_code ignored;
    tcp_.socket().shutdown(asio::socket_base::shutdown_send, ignored);
    tcp_.expires_after(kLinger);
    Drain();
  }

  void Drain() {
    tcp_.async_read_some(asio::buffer(scrap_),
                         Completion([self = shared_from_this()](error_code error, size_t) {
                           error ? self->Close() : self->Drain();
                         }));
  }

  HttpPort* port_;
  Quota::Lease seat_;
  beast::tcp_stream tcp_;
  std::optional<beast::ssl_stream<beast::tcp_stream&>> tls_;
  std::string peer_;
  beast::flat_buffer buffer_{kReadBufferBytes};
  std::optional<http::request_parser<http::string_body>> parser_;
  Quota::Lease body_room_;
  std::deque<std::pair<std::string, Done>> outbox_;
  std::array<char, 4'096> scrap_{};
  bool reading_ = false;  // A body, or the end of a stream's connection.
  bool closed_ = false;
};

}  // namespace

std::weak_ptr<HttpConnection> HttpConnection::Serve(asio::ip::tcp::socket socket, HttpPort& port,
                                                    Quota::Lease seat) {
  const auto connection =
      std::make_shared<BeastConnection>(std::move(socket), port, std::move(seat));
  connection->Greet();
  return connection;
}

}  // namespace fabtrack::server
