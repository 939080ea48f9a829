#include "server/http/connection.h"

#include <poll.h>
#include <spdlog/spdlog.h>

#include <array>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/write.hpp>
#include <boost/beast/core.hpp>
#include <boost/beast/http.hpp>
#include <boost/beast/ssl.hpp>
#include <deque>

#include "absl/strings/str_cat.h"
#include "proto/support/push_back.h"
#include "server/http/counted_body.h"
#include "server/http/heads.h"
#include "server/http/tls.h"

namespace fabtrack::server {
namespace {

namespace asio = boost::asio;
namespace beast = boost::beast;
namespace http = beast::http;
using beast::error_code;

constexpr std::chrono::seconds kPatience(kHttpPatienceSeconds);
constexpr std::chrono::seconds kLinger(5);
// How often a call that has yet to be answered checks that its client is still there.
constexpr std::chrono::milliseconds kClientCheckInterval(100);

// The trailer of a chunked body is a list of headers that only the size of the read buffer limits.
// Beast throws on a header of 64 KiB, which would leave its call open for good, so none may fit.
constexpr size_t kReadBufferBytes = size_t{64} << 10;
static_assert(kReadBufferBytes > kMaxHttpHeadBytes);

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
                            error ? self->LogRefusedCertificate() : self->ReadHead();
                          });
  }

  void Close() override {
    // Asio tries a write at once, so the alert gets out unless the client has stopped reading.
    if (!closed_ && outbox_.empty()) EndTls([] {});
    closed_ = true;
    StopTimer();
    tcp_.close();
  }

  void ReadBody(std::function<void(absl::StatusOr<std::string>)> on_body,
                std::function<void()> on_gone) override {
    Later([this, on_body = std::move(on_body), on_gone = std::move(on_gone)] {
      on_gone_ = on_gone;
      if (parser_->is_done()) return on_body(TakeBody({}));
      if (parser_->content_length().value_or(0) > port_->max_body_bytes) return on_body(TooLarge());
      parser_->body_limit(port_->max_body_bytes);
      parser_->get().body().quota = &port_->bodies;
      if (IsHttp11() && beast::iequals(parser_->get()[http::field::expect], "100-continue")) {
        Write("HTTP/1.1 100 Continue\r\n\r\n", [](bool) {});
      }
      reading_ = true;
      const Completion then = Then([this, on_body](error_code error) {
        reading_ = false;
        on_body(TakeBody(error));
      });
      WithStream([&](auto& stream) { http::async_read(stream, buffer_, *parser_, then); });
    });
  }

  void Respond(HttpResponse response, Done done) override {
    Later([this, response = std::move(response), done = std::move(done)] {
      WriteResponse(response, !reading_ && parser_->is_done() && parser_->keep_alive(), done);
    });
  }

  void BeginStream(std::string content_type, std::optional<Heartbeat> heartbeat) override {
    Later([this, content_type = std::move(content_type), heartbeat = std::move(heartbeat)] {
      StartResponse(HeadOfStream(content_type, /*chunked=*/IsHttp11()), [](bool) {});
      heartbeat_ = heartbeat;
      ScheduleHeartbeat();
      if (reading_ || !parser_->is_done()) return;
      // The client has nothing more to say, so whatever ends this read ends the stream.
      reading_ = true;
      const Completion then = Then([this](error_code) { OnClientGone(); });
      tcp_.expires_never();
      WithStream([&](auto& stream) { stream.async_read_some(asio::buffer(scrap_), then); });
    });
  }

  void SendPiece(std::string piece, bool last, Done done) override {
    Later([this, piece = std::move(piece), last, done = std::move(done)] {
      last ? StopTimer() : ScheduleHeartbeat();
      Write(Framed(piece, last), [this, last, done](bool ok) {
        if (last) HangUp();
        done(ok);
      });
    });
  }

 private:
  enum class Response : uint8_t { kNotStarted, kStartSentAhead, kStarted };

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

  // Runs `task` after `delay`, unless the timer is set again or stopped, or the connection ends.
  void SetTimer(std::chrono::milliseconds delay, std::function<void()> task) {
    timer_.expires_after(delay);
    timer_.async_wait(
        [weak = weak_from_this(), setting = ++timer_setting_, task = std::move(task)](error_code) {
          if (const auto self = weak.lock(); self && self->timer_setting_ == setting) task();
        });
  }

  void StopTimer() { ++timer_setting_; }

  bool IsHttp11() const { return parser_->get().version() >= 11; }

  // The client learns only that the handshake failed, so the log has the cause.
  void LogRefusedCertificate() {
    if (const std::string fault = FaultOfPeer(*tls_->native_handle()); !fault.empty()) {
      spdlog::warn("refused the certificate of {}: {}", peer_, fault);
    }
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
    response_ = Response::kNotStarted;
    const Completion then = Then([this](error_code error) { OnHead(error); });
    // Beast's own timeout would close an idle connection without ending TLS.
    tcp_.expires_never();
    SetTimer(kPatience, [this] { Close(); });
    WithStream([&](auto& stream) { http::async_read_header(stream, buffer_, *parser_, then); });
  }

  void OnHead(error_code error) {
    StopTimer();
    const bool malformed = error != http::error::end_of_stream &&
                           error.category() == make_error_code(http::error::bad_method).category();
    if (closed_ || (error && !malformed)) return Close();
    if (error) {
      return Refuse(error == http::error::header_limit ? 431 : 400,
                    "this is not an HTTP/1.1 request: " + error.message());
    }
    absl::StatusOr<HttpRequest> request = RequestOf(parser_->get(), parser_->chunked());
    if (!request.ok()) {
      return Refuse(absl::IsUnimplemented(request.status()) ? 501 : 400,
                    request.status().message());
    }
    request->peer = peer_;
    if (tls_) request->evidence.certificate_names = PeerNames(*tls_->native_handle());
    port_->handler(*request, shared_from_this());
  }

  void Refuse(int status, absl::string_view why) {
    WriteResponse({.status = status, .body = absl::StrCat(why, "\n")}, /*go_on=*/false,
                  [](bool) {});
  }

  // Gives back the body's room. If it was read without `error`, the wait for the response begins.
  absl::StatusOr<std::string> TakeBody(error_code error) {
    CountedBody::value_type body = std::exchange(parser_->get().body(), {});
    if (error == http::error::body_limit) return TooLarge();
    if (error == asio::error::no_buffer_space) {
      return PushBack("the daemon is reading too many large requests; send this one again later");
    }
    if (error) return absl::InvalidArgumentError("the body is broken off: " + error.message());
    if (response_ == Response::kNotStarted) {
      SetTimer(kClientCheckInterval, [this] { CheckClient(); });
    }
    return std::move(body.bytes);
  }

  // It polls, since a read would not see a hang-up behind a further request.
  //
  // A client that has left looks just like one that has only closed its sending side and still
  // listens. So both are sent the start of the response, at which the former resets the connection.
  void CheckClient() {
    pollfd state = {.fd = tcp_.socket().native_handle(), .events = POLLRDHUP};
    poll(&state, 1, /*timeout=*/0);
    if ((state.revents & (POLLERR | POLLHUP)) != 0) return OnClientGone();
    SetTimer(kClientCheckInterval, [this] { CheckClient(); });
    if ((state.revents & POLLRDHUP) == 0 || response_ != Response::kNotStarted) return;
    response_ = Response::kStartSentAhead;
    Write(std::string(kResponseStart), [this](bool ok) {
      if (!ok) OnClientGone();
    });
  }

  void OnClientGone() {
    Close();
    if (on_gone_) std::exchange(on_gone_, nullptr)();
  }

  void ScheduleHeartbeat() {
    if (!heartbeat_ || closed_) return;
    SetTimer(heartbeat_->interval, [this] {
      if (outbox_.empty()) Write(Framed(heartbeat_->piece, /*last=*/false), [](bool) {});
      ScheduleHeartbeat();
    });
  }

  // HTTP/1.0 has no chunks, so there the end of the connection ends the body.
  std::string Framed(const std::string& piece, bool last) const {
    if (!IsHttp11()) return piece;
    return absl::StrCat(absl::Hex(piece.size()), "\r\n", piece, "\r\n", last ? "0\r\n\r\n" : "");
  }

  void WriteResponse(const HttpResponse& response, bool go_on, const Done& done) {
    std::string bytes = HeadOf(response, go_on);
    if (parser_->get().method() != http::verb::head) bytes += response.body;
    StartResponse(std::move(bytes), [this, go_on, done](bool ok) {
      done(ok);
      if (ok && go_on) return ReadHead();
      HangUp();
    });
  }

  // `bytes` begin with the response's head.
  void StartResponse(std::string bytes, Done done) {
    StopTimer();
    if (std::exchange(response_, Response::kStarted) == Response::kStartSentAhead) {
      bytes.erase(0, kResponseStart.size());
    }
    Write(std::move(bytes), std::move(done));
  }

  void Write(std::string bytes, Done done) {
    outbox_.emplace_back(std::move(bytes), std::move(done));
    if (outbox_.size() == 1) WriteFirst();
  }

  void WriteFirst() {
    const Completion then = Then([this](error_code error) {
      const Done done = std::move(outbox_.front().second);
      if (error) Close();
      outbox_.pop_front();
      if (!outbox_.empty()) WriteFirst();
      done(!error);
    });
    WithStream([&](auto& stream) {
      asio::async_write(stream, asio::buffer(outbox_.front().first), then);
    });
  }

  // Sends the alert close_notify, by which a client tells a whole response from one that was cut
  // off, and then runs `next`. It does not wait for the client's own alert.
  void EndTls(const std::function<void()>& next) {
    SSL* const session = tls_ ? tls_->native_handle() : nullptr;
    // A session that has failed counts as unfinished too.
    if (session == nullptr || SSL_is_init_finished(session) == 0 ||
        std::exchange(tls_ended_, true)) {
      return next();
    }
    SSL_set_shutdown(session, SSL_RECEIVED_SHUTDOWN);
    tcp_.expires_after(kPatience);
    tls_->async_shutdown([self = shared_from_this(), next](error_code) { next(); });
  }

  // To close with a body unread would reset the connection, and the client might miss why.
  void HangUp() {
    if (closed_) return;
    EndTls([this] {
      if (reading_ || closed_) return Close();
      error_code ignored;
      tcp_.socket().shutdown(asio::socket_base::shutdown_send, ignored);
      tcp_.expires_after(kLinger);
      Drain();
    });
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
  std::optional<http::request_parser<CountedBody>> parser_;
  Response response_ = Response::kNotStarted;
  std::function<void()> on_gone_;
  std::optional<Heartbeat> heartbeat_;
  // It times the wait for a head, then the checks of the client, then the heartbeats.
  asio::steady_timer timer_{tcp_.get_executor()};
  uint64_t timer_setting_ = 0;  // It rises whenever the timer is set or stopped.
  std::deque<std::pair<std::string, Done>> outbox_;
  std::array<char, 4'096> scrap_{};
  bool reading_ = false;  // A body, or the end of a stream's connection.
  bool tls_ended_ = false;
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
