// Measures from the history how the tools of a tool set were used: their productive time, cycles,
// PMs and failures. Planning jobs use that in place of figures given by hand.

#ifndef FABTRACK_SERVER_JOBS_TRACKED_LOAD_H_
#define FABTRACK_SERVER_JOBS_TRACKED_LOAD_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/queueing/gauge.h"
#include "server/tracker/tracker.h"
#include "server/wire/common.h"

namespace fabtrack::server {

// Returns the "servers" of the queueing model: the tools that are in `tool_set` at `time`, or if
// `modules` is not empty, their modules of those names.
std::vector<e10::EntityId> ServersOf(const e10::Catalog& catalog, const std::string& tool_set,
                                     const Repeated<std::string>& modules, Micros time);

// Sums the usage of the servers over `period`, which is cut at now. Returns NOT_FOUND if the tool
// set has no servers at the period's end.
absl::StatusOr<queueing::Usage> ReadUsage(Tracker& tracker, const std::string& tool_set,
                                          const Repeated<std::string>& modules, Period period);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_JOBS_TRACKED_LOAD_H_
