// The framing of HTTP requests and responses. The input is all that a client sends on one
// connection, except that each of its first 64 bytes of value 1 stands for 4,096 letters, so that a
// short input can reach the limits on size.
//
// A real HttpConnection serves it on this thread. The handler answers the path /unread without
// reading the body, and /stream in pieces. It answers any other path with the request's body.

// clang-format off
#include "server/http/connection.h"  // First, for what it does for Asio.
// clang-format on

#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <boost/asio/io_context.hpp>
#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "tests/fuzz/targets.h"

namespace fabtrack::fuzz {
namespace {

constexpr size_t kBodyLimitBytes = 10'000;
constexpr absl::string_view kStreamed = "two pieces";
constexpr absl::string_view kStreamedInChunks = "4\r\ntwo \r\n6\r\npieces\r\n0\r\n\r\n";

// A request that reached the handler, and what the handler answered.
struct Handled {
  std::string method;
  std::string path;
  int status = 0;  // It stays 0 until the handler has answered.
  std::string body;

  bool operator==(const Handled&) const = default;
};

struct Conversation {
  std::vector<Handled> requests;
  std::string received;  // All that came back to the client.
  // Whether bytes may have been on their way when a stream began. The server then ends the stream.
  bool may_interrupt = false;
};

std::string WithLongRuns(const std::string& input) {
  std::string bytes;
  int runs = 0;
  for (const char c : input) c == 1 && ++runs <= 64 ? bytes.append(4'096, 'a') : bytes += c;
  return bytes;
}

void HandleRequest(const server::HttpRequest& request,
                   const std::shared_ptr<server::Exchange>& exchange,
                   std::vector<Handled>& requests) {
  Require(requests.empty() || requests.back().status != 0, "requests come one at a time");
  requests.push_back({request.method, request.path});
  const auto respond = [exchange, &requests](int status, const std::string& body) {
    requests.back().status = status;
    requests.back().body = body;
    exchange->Respond({.status = status, .body = body}, [](bool) {});
  };
  if (request.path == "/unread") return respond(404, "unread");
  const auto on_body = [exchange, respond, &requests](const absl::StatusOr<std::string>& body) {
    if (!body.ok()) {
      Require(absl::IsInvalidArgument(body.status()) || absl::IsResourceExhausted(body.status()),
              "a body fails only by being broken or too large");
      return respond(422, "no body");
    }
    Require(body->size() <= kBodyLimitBytes, "a body is within the limit");
    if (requests.back().path != "/stream") return respond(200, *body);
    requests.back().status = 200;
    requests.back().body = std::string(kStreamed);
    exchange->BeginStream("text/plain", std::nullopt);
    exchange->SendPiece("two ", false, [](bool) {});
    exchange->SendPiece("pieces", true, [](bool) {});
  };
  exchange->ReadBody(on_body, [] {});
}

// Sends `bytes` in pieces of at most `piece_bytes`, lets the server do all that it can after each,
// and then hangs up.
//
// The two ends are a socket pair. Unlike TCP on the loopback address it delivers at once, so that
// nothing has to wait, and thousands of connections in a second do not use up the machine's ports.
Conversation Converse(absl::string_view bytes, size_t piece_bytes) {
  constexpr size_t kBytesOfOneRead = 512;
  Conversation conversation = {.may_interrupt =
                                   std::min(bytes.size(), piece_bytes) > kBytesOfOneRead};
  server::HttpPort port = {.max_body_bytes = kBodyLimitBytes,
                           .handler = [&](const auto& request, const auto& exchange) {
                             HandleRequest(request, exchange, conversation.requests);
                           }};
  server::Quota seats(1);
  boost::asio::io_context io;
  std::array<int, 2> ends{};
  Require(socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends.data()) == 0, "sockets open");
  using Tcp = boost::asio::ip::tcp;
  const Tcp::socket client_owner(io, Tcp::v4(), ends[0]);
  server::HttpConnection::Serve(Tcp::socket(io, Tcp::v4(), ends[1]), port, seats.Take(1));

  const auto settle = [&] {
    std::array<char, 4'096> buffer;
    while (true) {
      io.restart();
      const size_t steps = io.poll();
      const ssize_t count = read(ends[0], buffer.data(), buffer.size());
      if (count > 0) conversation.received.append(buffer.data(), count);
      if (count <= 0 && steps == 0) return;
    }
  };
  while (!bytes.empty()) {
    const absl::string_view piece = bytes.substr(0, piece_bytes);
    const ssize_t count = send(ends[0], piece.data(), piece.size(), MSG_NOSIGNAL);
    if (count <= 0) break;  // The server has hung up.
    bytes.remove_prefix(count);
    settle();
  }
  shutdown(ends[0], SHUT_WR);
  settle();
  Require(seats.Take(1) != nullptr && port.bodies.Take(server::kMaxHttpBodiesBytes) != nullptr,
          "a connection that has ended gives back its seat and its memory");
  return conversation;
}

// Takes the head of a response from the front of `rest`, with the line end of its last header.
absl::string_view TakeHead(absl::string_view& rest) {
  absl::ConsumePrefix(&rest, "HTTP/1.1 100 Continue\r\n\r\n");
  const size_t end = rest.find("\r\n\r\n");
  Require(end != absl::string_view::npos, "each request gets a response");
  const absl::string_view head = rest.substr(0, end + 2);
  rest.remove_prefix(end + 4);
  return head;
}

void CheckResponses(const Conversation& conversation) {
  absl::string_view rest = conversation.received;
  bool open = true;
  for (const Handled& request : conversation.requests) {
    Require(open, "no request is read after a response that closes the connection");
    const absl::string_view head = TakeHead(rest);
    Require(absl::StartsWith(head, absl::StrCat("HTTP/1.1 ", request.status, " ")),
            "responses come in the order of their requests");
    open = !absl::StrContains(head, "\r\nConnection: close\r\n");
    if (request.path == "/stream" && request.status == 200) {
      const bool chunked = absl::StrContains(head, "\r\nTransfer-Encoding: chunked\r\n");
      absl::string_view pieces = chunked ? kStreamedInChunks : kStreamed;
      if (conversation.may_interrupt) pieces = pieces.substr(0, rest.size());
      Require(!open && absl::ConsumePrefix(&rest, pieces),
              "a stream has its pieces, and closes the connection");
      continue;
    }
    Require(
        absl::StrContains(head, absl::StrCat("\nContent-Length: ", request.body.size(), "\r")) &&
            (request.method == "HEAD" || absl::ConsumePrefix(&rest, request.body)),
        "a response has its body and says how long it is");
    Require(request.status != 422 || !open, "nothing is read after a body that failed");
  }
  if (rest.empty()) return;
  const absl::string_view head = TakeHead(rest);
  Require(
      open && (absl::StartsWith(head, "HTTP/1.1 4") || absl::StartsWith(head, "HTTP/1.1 501")) &&
          absl::StrContains(head, "\r\nConnection: close\r\n") && !absl::StrContains(rest, "\r\n"),
      "the only other response is one refusal of what cannot be read");
}

}  // namespace

bool FuzzHttp(const std::string& input) {
  const std::string bytes = WithLongRuns(input);
  const Conversation whole = Converse(bytes, size_t{16} << 10);
  CheckResponses(whole);
  const Conversation split = Converse(bytes, 1 + (bytes.size() / 24));
  CheckResponses(split);
  // Where exactly a head becomes too large depends on how its bytes arrive.
  Require(bytes.size() >= server::kMaxHttpHeadBytes || whole.requests == split.requests,
          "the requests are the same however their bytes are split");
  return !whole.requests.empty() && whole.requests.front().status == 200;
}

}  // namespace fabtrack::fuzz
