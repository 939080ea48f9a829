// Brings one tool's stored history up to date with new inputs, however late they are.

#ifndef FABTRACK_STORAGE_TOOL_UPDATE_H_
#define FABTRACK_STORAGE_TOOL_UPDATE_H_

#include <vector>

#include "absl/status/status.h"
#include "core/e10/catalog.h"
#include "core/e10/timeline.h"
#include "storage/pending_writes.h"

namespace fabtrack::storage {

// `arrivals` are in order of receipt. Those of revisions that the tool has already reached are
// passed over, which is what lets a projection that was cut short simply run again. The writes must
// be committed together, and before the tool's next update.
absl::Status UpdateTool(Connection& connection, const e10::Tool& tool,
                        std::vector<e10::Arrival> arrivals, PendingWrites& writes);

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_TOOL_UPDATE_H_
