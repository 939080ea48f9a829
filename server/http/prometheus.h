// Writes the page /metrics in Prometheus's text format. docs/operations.md lists the series.

#ifndef FABTRACK_SERVER_HTTP_PROMETHEUS_H_
#define FABTRACK_SERVER_HTTP_PROMETHEUS_H_

#include <cstddef>
#include <string>

#include "server/services/call.h"

namespace fabtrack::server {

// Returns the page. It reads the database, and so may block. If that read fails, the series of
// equipment states and PMs are left out and fabtrack_readable is 0. A node that is joining a
// cluster has no tracker in `call`, and gives only the cluster's series.
std::string Scrape(const Call& call, size_t open_calls);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_HTTP_PROMETHEUS_H_
