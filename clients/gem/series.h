// The gateway's Prometheus series. docs/operations.md lists them.

#ifndef FABTRACK_CLIENTS_GEM_SERIES_H_
#define FABTRACK_CLIENTS_GEM_SERIES_H_

#include <map>
#include <memory>
#include <string>

#include "absl/time/time.h"
#include "clients/gem/host/session.h"
#include "clients/gem/spool/disk_spool.h"
#include "clients/gem/spool/forwarder.h"

namespace fabtrack::gem {

using SessionsByTool = std::map<std::string, std::unique_ptr<Session>>;

// Returns the series in Prometheus's text format.
std::string FormatSeries(const SessionsByTool& sessions, const SpoolFigures& spool,
                         const ForwarderFigures& forwarder, absl::Time now);

}  // namespace fabtrack::gem

#endif  // FABTRACK_CLIENTS_GEM_SERIES_H_
