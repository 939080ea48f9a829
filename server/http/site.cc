#include "server/http/site.h"

#include <spdlog/spdlog.h>

#include <exception>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "proto/support/address.h"
#include "proto/support/rpc_path.h"
#include "server/http/connect.h"
#include "server/http/prometheus.h"
#include "server/services/calendar_feeds.h"

namespace fabtrack::server {

Site::Site(const DaemonOptions& options, Call common, OpenCalls& calls, Router* router)
    : names_{.tls = !options.tls.certificate.empty(), .hosts = options.http_hosts},
      common_(std::move(common)),
      calls_(&calls),
      router_(router) {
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
  const absl::Status health = router_ == nullptr ? common_.tracker->health() : router_->health();
  if (health.ok()) return {.body = "ok\n"};
  return {.status = 503,
          .body = router_ == nullptr
                      ? "writes are refused; the log says why\n"
                      : "this node is cut off, behind or failed; the log says why\n"};
}

absl::Status Site::RunQuery(bool stale, absl::FunctionRef<absl::Status(const Call&)> query) const {
  return router_ == nullptr ? query(common_) : router_->RunQuery(common_, stale, query);
}

HttpResponse Site::Calendar(const std::string& query) const {
  try {
    HttpResponse response = {.content_type = "text/calendar; charset=utf-8"};
    bool began = false;
    const absl::Status status = RunQuery(/*stale=*/false, [&](const Call& call) -> absl::Status {
      began = true;
      ASSIGN_OR_RETURN(response.body, ReadCalendarFeed(call, query));
      return absl::OkStatus();
    });
    if (status.ok()) return response;
    // Anyone may ask, so what is wrong with the cluster is left to the log.
    return ConnectError(began ? status : absl::UnavailableError("this node is not current"));
  } catch (const std::exception& error) {  // Such as a lack of memory.
    return ConnectError(absl::InternalError(error.what()));
  }
}

HttpResponse Site::Metrics() const {
  try {
    HttpResponse response = {.content_type = "text/plain; version=0.0.4; charset=utf-8"};
    const auto scrape = [&](const Call& call) {
      response.body = Scrape(call, calls_->size());
      return absl::OkStatus();
    };
    // A node that is joining has no database yet.
    if (!RunQuery(/*stale=*/true, scrape).ok()) response.body = Scrape(common_, calls_->size());
    return response;
  } catch (const std::exception& error) {  // Such as a lack of memory.
    return ConnectError(absl::InternalError(error.what()));
  }
}

}  // namespace fabtrack::server
