#include "server/http/site.h"

#include <spdlog/spdlog.h>

#include <exception>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/text.h"
#include "proto/support/address.h"
#include "proto/support/rpc_path.h"
#include "server/http/connect.h"
#include "server/http/prometheus.h"
#include "server/services/calendar_feeds.h"

namespace fabtrack::server {

Site::Site(const DaemonOptions& options, Call common, OpenCalls& calls)
    : names_{.tls = !options.tls.certificate.empty(), .hosts = options.http_hosts},
      common_(std::move(common)),
      calls_(&calls) {
  if (const auto own = ParseAddress(options.http_address); own.ok()) {
    names_.hosts.push_back(own->host);
  }
  for (const Method& method : Methods()) methods_[PathOf(*method.descriptor)] = &method;
  for (const WebFile& file : options.web_files) {
    pages_[file.path] = {.content_type = file.content_type, .body = file.content};
  }
  pages_["/site.json"] = {.content_type = "application/json",
                          .body = JsonOf({{"banner", options.banner}})};
}

void Site::Serve(const HttpRequest& request, const std::shared_ptr<Exchange>& exchange) {
  const auto respond = [exchange](HttpResponse response) {
    exchange->Respond(std::move(response), [](bool) {});
  };
  if (const absl::Status own = CheckOrigin(names_, request.host, request.origin); !own.ok()) {
    spdlog::warn("refused {} from {}: {}", Quote(request.path), request.peer,
                 std::string(own.message()));
    respond(ConnectError(own));
  } else if (const auto method = methods_.find(request.path); method != methods_.end()) {
    StartConnectCall(*method->second, request, exchange, *calls_);
  } else if (request.method == "OPTIONS" && request.path == "/healthz") {
    respond(Health());  // Some load balancers check with this method.
  } else if (request.method != "GET" && request.method != "HEAD") {
    respond(ConnectError(absl::NotFoundError(absl::StrCat(
        "there is no RPC at ", Quote(request.path), "; a path is /fabtrack.v1.SERVICE/METHOD"))));
  } else if (request.path == kCalendarFeedPath) {
    feed_reader_.Post([this, respond, query = request.query] { respond(Calendar(query)); });
  } else if (request.path != "/metrics") {
    respond(Page(request));
  } else if (const auto caller =
                 Authorize(*calls_->callers(), request.evidence, {Role::kRead, Role::kPlan});
             !caller.ok()) {
    respond(ConnectError(caller.status()));
  } else {
    scraper_.Post([this, respond] { respond(Metrics()); });
  }
}

HttpResponse Site::Page(const HttpRequest& request) const {
  if (request.path == "/healthz") return Health();
  if (const auto page = pages_.find(request.path); page != pages_.end()) return page->second;
  return {.status = 404, .body = "There is no such page. The dashboard is at /.\n"};
}

// Anyone may ask, so the cause is left to the log.
HttpResponse Site::Health() const {
  if (common_.tracker->health().ok()) return {.body = "ok\n"};
  return {.status = 503, .body = "writes are refused; the log says why\n"};
}

HttpResponse Site::Calendar(const std::string& query) const {
  try {
    absl::StatusOr<std::string> file = ReadCalendarFeed(common_, query);
    if (!file.ok()) return ConnectError(file.status());
    return {.content_type = "text/calendar; charset=utf-8", .body = *std::move(file)};
  } catch (const std::exception& error) {  // Such as a lack of memory.
    return ConnectError(absl::InternalError(error.what()));
  }
}

HttpResponse Site::Metrics() const {
  try {
    return {.content_type = "text/plain; version=0.0.4; charset=utf-8",
            .body = Scrape(common_, calls_->size())};
  } catch (const std::exception& error) {  // Such as a lack of memory.
    return ConnectError(absl::InternalError(error.what()));
  }
}

}  // namespace fabtrack::server
