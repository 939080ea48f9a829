// The files of the web dashboard. They are built from clients/web and linked into the program, so
// the daemon serves them without reading the disk.

#ifndef FABTRACK_SERVER_DASHBOARD_H_
#define FABTRACK_SERVER_DASHBOARD_H_

#include <vector>

#include "server/base/options.h"

namespace fabtrack::server {

std::vector<WebFile> DashboardFiles();

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_DASHBOARD_H_
