// Brings one tool's stored history up to date with new inputs, however late they are. It merges
// them into the tool's pages (storage/pages.h), maps those again, and rewrites the totals and
// downtime episodes that follow from them.

#ifndef FABTRACK_STORAGE_TOOL_UPDATE_H_
#define FABTRACK_STORAGE_TOOL_UPDATE_H_

#include <vector>

#include "absl/status/status.h"
#include "core/e10/catalog.h"
#include "core/e10/timeline.h"
#include "storage/pending_writes.h"

namespace fabtrack::storage {

// Queues the update in `writes`. The caller must commit those writes together, and before the
// tool's next update.
//
// `arrivals` are the new inputs in order of receipt. Those of revisions that the tool has already
// reached are passed over, so work that was cut short can simply run again.
absl::Status UpdateTool(Connection& connection, const e10::Tool& tool,
                        std::vector<e10::Arrival> arrivals, PendingWrites& writes);

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_TOOL_UPDATE_H_
