// Reads the totals of one tool for a report, and finds out whether the tool has fallen silent.
//
// A tool's "last word" is the latest event, heartbeat or sensor reading of any of its entities. Its
// states after that are only assumed to hold.

#ifndef FABTRACK_SERVER_SERVICES_TOOL_SUMS_H_
#define FABTRACK_SERVER_SERVICES_TOOL_SUMS_H_

#include <vector>

#include "absl/status/statusor.h"
#include "server/tracker/tracker.h"
#include "server/wire/warnings.h"

namespace fabtrack::server {

// Returns the time of the tool's last word, if `time` is more than the plant's `silence_after` past
// it. Otherwise, and for a tool that was never heard from, it returns kEndOfTime.
absl::StatusOr<Micros> SilentSince(const Snapshot& snapshot, const e10::Tool& tool, Micros time);

// Sums `periods`, which are in order and do not overlap. Tracked time after `silent_since` is
// counted as assumed.
absl::StatusOr<ToolSums> ReadToolSums(const Snapshot& snapshot, const e10::Tool& tool,
                                      std::vector<Period> periods, Micros silent_since);

// The same, with the silence judged at the end of `periods`.
absl::StatusOr<ToolSums> ReadToolSums(const Snapshot& snapshot, const e10::Tool& tool,
                                      std::vector<Period> periods);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_TOOL_SUMS_H_
