// A tool set's load as its history shows it.

#ifndef FABTRACK_SERVER_JOBS_TRACKED_LOAD_H_
#define FABTRACK_SERVER_JOBS_TRACKED_LOAD_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/queueing/gauge.h"
#include "server/tracker/tracker.h"
#include "server/wire/common.h"

namespace fabtrack::server {

// The tools that are in `tool_set` at `time`, or those modules of them.
std::vector<e10::EntityId> ServersOf(const e10::Catalog& catalog, const std::string& tool_set,
                                     const Repeated<std::string>& modules, Micros time);

// NOT_FOUND if it has no such tools at the period's end, which is cut at now.
absl::StatusOr<queueing::Usage> ReadUsage(Tracker& tracker, const std::string& tool_set,
                                          const Repeated<std::string>& modules, Period period);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_JOBS_TRACKED_LOAD_H_
