#include "server/http/heads.h"

#include <boost/beast/http/empty_body.hpp>
#include <boost/beast/http/write.hpp>
#include <sstream>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "proto/support/cluster_headers.h"

namespace fabtrack::server {
namespace {

namespace http = boost::beast::http;

// Beast undoes a final "chunked" and ignores every other coding. It would hand a body on still
// encoded, or take it for the next request.
absl::Status CheckTransferCodings(const http::request_header<>& head, bool chunked) {
  std::vector<std::string> codings;
  const auto [first, last] = head.equal_range(http::field::transfer_encoding);
  for (auto header = first; header != last; ++header) {
    const std::string list = absl::AsciiStrToLower(std::string(header->value()));
    for (const absl::string_view item : absl::StrSplit(list, ',')) {
      codings.emplace_back(absl::StripAsciiWhitespace(item));
    }
  }
  if (codings.empty()) return absl::OkStatus();
  if (!chunked || head.version() < 11) {
    return absl::InvalidArgumentError(
        "the end of the body cannot be found; give a Content-Length, or use HTTP/1.1 with "
        "Transfer-Encoding: chunked");
  }
  if (codings.size() == 1 && codings[0] == "chunked") return absl::OkStatus();
  return absl::UnimplementedError(absl::StrCat("the Transfer-Encoding ", Quote(codings[0]),
                                               " is not decoded; the only one is chunked"));
}

// A target is a path with a query, or a whole URL. The host of a URL outranks the Host header.
absl::Status ReadTarget(const std::string& target, HttpRequest& request) {
  const std::pair<std::string, std::string> parts = absl::StrSplit(target, absl::MaxSplits('?', 1));
  request.path = parts.first;
  request.query = parts.second;
  for (const absl::string_view scheme : {"http://", "https://"}) {
    if (!absl::StartsWithIgnoreCase(parts.first, scheme)) continue;
    const std::pair<std::string, std::string> url =
        absl::StrSplit(parts.first.substr(scheme.size()), absl::MaxSplits('/', 1));
    if (url.first.empty() || absl::StrContains(url.first, '@')) {
      return absl::InvalidArgumentError("a URL as the target must have a host, and no user name");
    }
    request.host = url.first;
    request.path = "/" + url.second;
  }
  return absl::OkStatus();
}

http::response<http::empty_body> CommonHead(int status, const std::string& content_type) {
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

}  // namespace

absl::StatusOr<HttpRequest> RequestOf(const http::request_header<>& head, bool chunked) {
  RETURN_IF_ERROR(CheckTransferCodings(head, chunked));
  const auto header = [&](const char* name) { return std::string(head[name]); };
  const std::string content_type = header("Content-Type");
  HttpRequest request = {.method = std::string(head.method_string()),
                         .host = header("Host"),
                         .media_type = absl::AsciiStrToLower(absl::StripAsciiWhitespace(
                             content_type.substr(0, content_type.find(';')))),
                         .encoding = header("Content-Encoding"),
                         .evidence = {.authorization = header("Authorization"),
                                      .stale_read = header(kStaleReadHeader) == "true"},
                         .stream_encoding = header("Connect-Content-Encoding"),
                         .heartbeat_ms = header(kHeartbeatHeader)};
  if (head.count(http::field::origin) > 0) request.origin = header("Origin");
  RETURN_IF_ERROR(ReadTarget(std::string(head.target()), request));
  if (head.count(http::field::host) > 1 || (header("Host").empty() && head.version() >= 11)) {
    return absl::InvalidArgumentError("the request must have one Host header");
  }
  return request;
}

std::string HeadOf(const HttpResponse& response, bool keep_alive) {
  auto head = CommonHead(response.status, response.content_type);
  head.content_length(response.body.size());
  head.set(http::field::connection, keep_alive ? "keep-alive" : "close");
  return BytesOf(head);
}

std::string HeadOfStream(const std::string& content_type, bool chunked) {
  auto head = CommonHead(200, content_type);
  head.chunked(chunked);
  head.keep_alive(false);
  head.set("X-Accel-Buffering", "no");  // Or nginx in front would hold news back.
  return BytesOf(head);
}

}  // namespace fabtrack::server
