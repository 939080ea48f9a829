// What the HTTP port serves at which path: the API, the dashboard, /metrics and /healthz.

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

// Destroying it waits for the scrapes under way.
class Site {
 public:
  Site(const DaemonOptions& options, Call common, OpenCalls& calls);

  // Does not block.
  void Serve(const HttpRequest& request, const std::shared_ptr<Exchange>& exchange);

 private:
  HttpResponse Page(const HttpRequest& request) const;
  HttpResponse Health() const;
  HttpResponse Metrics() const;

  SiteNames names_;
  std::vector<Caller> callers_;
  Call common_;
  OpenCalls* calls_;
  std::map<std::string, const Method*> methods_;  // By path.
  std::map<std::string, HttpResponse> pages_;     // By path.
  ThreadPool scraper_{1};
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_HTTP_SITE_H_
