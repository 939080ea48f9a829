// Routes each HTTP request by its path: to an RPC, a file of the dashboard, a calendar feed,
// /metrics or /healthz. Requests from the pages of other sites are refused first.

#ifndef FABTRACK_SERVER_HTTP_SITE_H_
#define FABTRACK_SERVER_HTTP_SITE_H_

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "server/access/origin.h"
#include "server/base/options.h"
#include "server/base/thread_pool.h"
#include "server/http/exchange.h"
#include "server/rpc/open_calls.h"

namespace fabtrack::server {

// Destroying it waits for the requests for /metrics and for feeds that are under way.
class Site {
 public:
  // `router` is null for a single daemon.
  Site(const DaemonOptions& options, Call common, OpenCalls& calls, Router* router);

  // Answers `request` on `exchange`, now or later. It does not block, so it can be the handler of
  // an HttpListener.
  void Serve(const HttpRequest& request, const std::shared_ptr<Exchange>& exchange);

 private:
  HttpResponse Page(const HttpRequest& request) const;
  HttpResponse Health() const;
  HttpResponse Metrics() const;
  HttpResponse Calendar(const std::string& query) const;
  absl::Status RunQuery(bool stale, absl::FunctionRef<absl::Status(const Call&)> query) const;

  SiteNames names_;
  Call common_;
  OpenCalls* calls_;
  Router* router_;
  std::map<std::string, const Method*> methods_;  // By path.
  std::map<std::string, HttpResponse> pages_;     // By path.
  ThreadPool scraper_{1};
  ThreadPool feed_reader_{1};  // Anyone may ask for a feed, so that must not delay a scrape.
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_HTTP_SITE_H_
