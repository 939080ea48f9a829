// Reads the head of a request, and writes that of a response, by the rules of RFC 9112.

#ifndef FABTRACK_SERVER_HTTP_HEADS_H_
#define FABTRACK_SERVER_HTTP_HEADS_H_
// clang-format off
#include <utility>  // Asio 1.74 needs it, and does not include it.
// clang-format on

#include <boost/beast/http/fields.hpp>
#include <boost/beast/http/message.hpp>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "server/http/exchange.h"

namespace fabtrack::server {

// Every response starts with these bytes, whatever its status.
inline constexpr absl::string_view kResponseStart = "HTTP/1.1 ";

// Gives all of the request that its head says. `chunked` is whether the parser will read the body
// as chunks. The error is UNIMPLEMENTED for a transfer coding other than that, and INVALID_ARGUMENT
// if the host or the end of the body is in doubt. No further request can be read after either.
absl::StatusOr<HttpRequest> RequestOf(const boost::beast::http::request_header<>& head,
                                      bool chunked);

// The head of a response whose length is known.
std::string HeadOf(const HttpResponse& response, bool keep_alive);

// The head of a response that comes in pieces, and after which the connection is closed.
std::string HeadOfStream(const std::string& content_type, bool chunked);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_HTTP_HEADS_H_
