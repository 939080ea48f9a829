// Brings one tool's stored history up to date with new inputs, however late they are. It merges
// them into the tool's pages (storage/pages.h), maps those again, and rewrites the totals and
// downtime episodes that follow from them.

#ifndef FABTRACK_STORAGE_TOOL_UPDATE_H_
#define FABTRACK_STORAGE_TOOL_UPDATE_H_

#include <set>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "core/e10/catalog.h"
#include "core/e10/timeline.h"
#include "storage/pages.h"
#include "storage/pending_writes.h"

namespace fabtrack::storage {

// Queues the update in `writes`. The caller must commit those writes together, and before the
// tool's next update.
//
// `arrivals` are the new inputs in order of receipt. Those of revisions that the tool has already
// reached are passed over, so work that was cut short can simply run again.
absl::Status UpdateTool(Connection& connection, const e10::Tool& tool,
                        std::vector<e10::Arrival> arrivals, PendingWrites& writes);

// Calls `revise` with the inputs of each of the tool's pages that starts at one of `page_starts`,
// and maps again those for which it returns true. It may be called for other pages too, and always
// in order of time. The tool's head is the caller's to write.
absl::Status ReviseTool(Connection& connection, const e10::Tool& tool,
                        const std::set<Micros>& page_starts,
                        absl::FunctionRef<bool(std::vector<e10::Input>&)> revise,
                        PendingWrites& writes);

// Queues the deletion of the tool's pages and all that follows from them.
void DeleteTimeline(e10::ToolId tool, PendingWrites& writes);

// Queues the whole history of a tool for which `connection` sees none, as of `revision`.
absl::Status WriteTimeline(Connection& connection, const e10::Tool& tool,
                           absl::Span<const e10::Input> timeline, e10::Revision revision,
                           PendingWrites& writes);

// Returns the time of the latest event in force of each of the tool's parts, or kBeginningOfTime.
std::vector<Micros> LastHeardIn(absl::Span<const e10::Input> timeline, const e10::Tool& tool);

void WriteHead(e10::ToolId tool, const ToolHead& head, PendingWrites& writes);

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_TOOL_UPDATE_H_
