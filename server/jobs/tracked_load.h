// Measures from the history how the tools of a tool set were used: their productive time, cycles,
// PMs and failures. Planning jobs use that in place of figures given by hand.

#ifndef FABTRACK_SERVER_JOBS_TRACKED_LOAD_H_
#define FABTRACK_SERVER_JOBS_TRACKED_LOAD_H_

#include <string>

#include "absl/status/statusor.h"
#include "core/queueing/gauge.h"
#include "server/tracker/tracker.h"
#include "server/wire/common.h"

namespace fabtrack::server {

// Sums the usage over `period`, which is cut at now, of the "servers" of the queueing model: the
// tools of `tool_set` or, if `modules` is not empty, their modules of those names. Each counts for
// the time that it was in the set, but Usage::tools has only those that still serve at the period's
// end. Returns NOT_FOUND if there are none.
absl::StatusOr<queueing::Usage> ReadUsage(Tracker& tracker, const std::string& tool_set,
                                          const Repeated<std::string>& modules, Period period);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_JOBS_TRACKED_LOAD_H_
