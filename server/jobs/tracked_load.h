// Measures from the history how the tools of a tool set were used: their productive time, cycles,
// PMs and failures. Planning jobs use that in place of figures given by hand.

#ifndef FABTRACK_SERVER_JOBS_TRACKED_LOAD_H_
#define FABTRACK_SERVER_JOBS_TRACKED_LOAD_H_

#include <string>

#include "absl/status/statusor.h"
#include "core/queueing/gauge.h"
#include "server/scheduler/rulebook.h"
#include "server/tracker/tracker.h"
#include "server/wire/common.h"

namespace fabtrack::server {

// Returns the program that covers just the tools of `tool_set` or, if `modules` is not empty, just
// those modules of them. Returns null if there is none.
const maintenance::Program* ProgramFor(const std::string& tool_set,
                                       const Repeated<std::string>& modules,
                                       const Rulebook& rulebook);

// Sums the usage over `period`, which is cut at now, of the "servers" of the queueing model: the
// tools of `tool_set` or, if `modules` is not empty, their modules of those names. Each counts for
// the time that it was in the set, but Usage::tools has only those that still serve at the period's
// end. Returns NOT_FOUND if there are none.
absl::StatusOr<queueing::Usage> ReadUsage(Tracker& tracker, const std::string& tool_set,
                                          const Repeated<std::string>& modules, Period period);

// Turns the result of ReadUsage into a load whose PMs are as the plant asks for them today. Returns
// FAILED_PRECONDITION if there was no work, or if all the PMs are of modules that were not asked
// for.
absl::StatusOr<queueing::Measurement> MeasureLoad(const queueing::Usage& usage,
                                                  const Rulebook& rulebook,
                                                  const std::string& tool_set,
                                                  const Repeated<std::string>& modules);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_JOBS_TRACKED_LOAD_H_
