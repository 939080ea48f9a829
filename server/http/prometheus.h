// The text of /metrics. docs/operations.md lists the series.

#ifndef FABTRACK_SERVER_HTTP_PROMETHEUS_H_
#define FABTRACK_SERVER_HTTP_PROMETHEUS_H_

#include <cstddef>
#include <string>

#include "server/services/call.h"

namespace fabtrack::server {

// It reads the database, and so may block. If that fails, the equipment's series are left out.
std::string Scrape(const Call& call, size_t open_calls);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_HTTP_PROMETHEUS_H_
