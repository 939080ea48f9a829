// The files that clients/web builds, linked into the program.

#ifndef FABTRACK_SERVER_DASHBOARD_H_
#define FABTRACK_SERVER_DASHBOARD_H_

#include <vector>

#include "server/base/options.h"

namespace fabtrack::server {

std::vector<WebFile> DashboardFiles();

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_DASHBOARD_H_
